"""Coverage-guided fuzzing of the sheet readers. Only InputError may come out, and in time.

    pip install atheris
    python -m tests.files.fuzz_sheet CORPUS_FOLDER -max_total_time=600

An input's first byte says what the rest is: a whole file, or one XML part of a workbook, since
changes to a zip itself seldom get past its checksums.
"""

import io
import sys
import tempfile
import warnings
import zipfile
from contextlib import suppress
from datetime import date
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["tendonfem.files", "tendonfem.case", "xlrd", "olefile"]):
    from tendonfem.files.measured import read_measured
    from tendonfem.files.tables.workbook import ods, xls, xlsx  # noqa: F401
    from tendonfem.runtime.errors import InputError
    from tendonfem.tools.assess.inspection import read_inspection

from tests.files.workbooks import Formatted, write_table

TARGETS = (
    (".csv", None),
    (".xls", None),
    (".xlsx", None),
    (".xlsx", "xl/worksheets/sheet1.xml"),
    (".xlsx", "xl/styles.xml"),
    (".xlsx", "xl/workbook.xml"),
    (".ods", "content.xml"),
)
ROWS = [
    ["Made-up bridge"],
    ["Tendon No.", "Length", "", "No. of strands", "Strand size", "Grade", "Duct ID (in)",
     "Jacking force (kips)", "Void", "", "Corroded", "Section loss", "Broken", "Years corroding"],
    ["", "ft", "in", "", "", "", "", "", "start [ft]", "length [mm]"],
    [Formatted(date(2024, 1, 2), "d-mmm", "2-Jan"), 46, "6 1/2", 19, 0.6, "270", '3¾"', 757,
     "1'-6\"", Formatted(14, '0.0" in"', "14.0 in"), 4, Formatted(0.07, "0%", "7%"), "=1+1", 8],
    ["T2", 40, 0, "12 ea", "1/2", "", 3, 300, "~2", "1.200", "none", "n/a", 0, ""],
    ["T3", 40, 0, 12, 15.7, "Y1860S7", 3.5, 500, 0, 350, 2, "5 %", 1, 4],
    ["Total"],
    [],
    ["broken", "force [kN]", "f1"],
    [0, 1300, 17.8],
]  # fmt: skip


def seed_files(folder):
    layout = {"merged": ["B2:C2", "I2:J2", "F4:F5"], "hidden_rows": [5], "hidden_columns": [6]}
    suffixes = {suffix for suffix, _ in TARGETS}
    return {s: write_table(folder / f"seed{s}", ROWS, **layout).read_bytes() for s in suffixes}


def with_part(original, name, content):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(original)) as source, zipfile.ZipFile(changed, "w") as archive:
        for member in source.namelist():
            archive.writestr(member, content if member == name else source.read(member))
    return changed.getvalue()


def main(corpus, scratch):
    seeds = seed_files(scratch)
    corpus.mkdir(exist_ok=True)
    for index, (suffix, part) in enumerate(TARGETS):
        content = zipfile.ZipFile(io.BytesIO(seeds[suffix])).read(part) if part else seeds[suffix]
        (corpus / f"seed-{index}").write_bytes(bytes([index]) + content)
    (corpus / "seed-measured").write_bytes(b"\0broken;force [kN];f1\n0;1.300,5;17,8\n1;1280;\n")

    def read_one(data):
        suffix, part = TARGETS[data[0] % len(TARGETS) if data else 0]
        path = scratch / "input"
        path.write_bytes(with_part(seeds[suffix], part, data[1:]) if part else data[1:])
        for read in (read_inspection, read_measured) if suffix == ".csv" else (read_inspection,):
            with suppress(InputError):
                read(path)

    warnings.simplefilter("ignore")
    defaults = ["-timeout=30", "-rss_limit_mb=1000", f"-artifact_prefix={corpus}/"]
    atheris.Setup([sys.argv[0], *defaults, *sys.argv[1:]], read_one)
    atheris.Fuzz()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
