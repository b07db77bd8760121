"""Options of the form KEY=VALUE, which may be repeated."""

import argparse
from typing import Any


class _KeyAndValue(argparse.Action):
    """Gathers the pairs in a dict."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, option_string: Any = None
    ) -> None:
        key, equals, value = (part.strip() for part in values.partition("="))
        if not (key and equals):
            raise argparse.ArgumentError(self, f"write {self.metavar}, not {values!r}")
        pairs = getattr(namespace, self.dest) or {}
        if key.lower() in map(str.lower, pairs):
            raise argparse.ArgumentError(self, f"{key} is given twice; remove one")
        setattr(namespace, self.dest, pairs | {key: value})


def add_key_option(parser: argparse.ArgumentParser, name: str, form: str, summary: str) -> None:
    parser.add_argument(name, metavar=form, action=_KeyAndValue, help=summary)


def add_set_option(parser: argparse.ArgumentParser) -> None:
    """Pass `arguments.set` on to `read_case` or `load_case`."""
    summary = "change one key of the case, as in void.length=200mm; may be repeated"
    add_key_option(parser, "--set", "KEY=VALUE", summary)
