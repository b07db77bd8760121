"""`python -m references [NAME ...]` computes the values again and stores them."""

import argparse
import json
import re
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from references import NAMES, path_of
from tendonfem.files.atomic import write_text


def as_json(values: dict[str, Any]) -> str:
    """Six digits, and a line for each row of numbers, so that a change is easy to read."""
    short = json.loads(json.dumps(values), parse_float=lambda text: float(f"{float(text):.6g}"))
    text = json.dumps(short, indent=1)
    return re.sub(r"\[[^\[\]{}]*\]", lambda row: json.dumps(json.loads(row[0])), text) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m references", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"default: {', '.join(NAMES)}")
    names = parser.parse_args().names or NAMES
    for name in set(names) - set(NAMES):
        parser.error(f"there is no reference {name!r}; choose from {', '.join(NAMES)}")
    for name in names:
        print(f"Computing {name}", flush=True)
        with TemporaryDirectory() as folder:
            try:
                values = import_module(f"references.{name}").compute(Path(folder))
            except (ImportError, RuntimeError) as error:
                parser.exit(1, f"error: {name}: {error}. `make studies` installs the solvers\n")
        write_text(path_of(name), as_json(values))
        print(f"Saved {path_of(name)}")


if __name__ == "__main__":
    main()
