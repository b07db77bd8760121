"""The published tensile tests on pitted strands, which ship with the package."""

import csv
from importlib.resources import files


def read_strand_tests() -> list[dict[str, str]]:
    text = files(__package__).joinpath("strand_tests.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
