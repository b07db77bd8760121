"""Records that are too large, damaged or too slow to decode get a message."""

import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records import binary as record_binary
from tendonfem.tools.tension.records.record import read_record
from tests.tools.tension.record_files import (
    WRITERS,
    write_mat,
    write_phyphox,
)


def test_a_zip_that_unpacks_past_the_limit(path, monkeypatch):
    write_phyphox(path)
    monkeypatch.setattr("tendonfem.tools.tension.records.source.RECORD_LIMIT_MB", 0.3)
    with pytest.raises(InputError, match=r"unpacks to .* limit of 0.3 MB"):
        read_record(path)


READ_UNDER_CAP = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.record import read_record
for path in sys.argv[1:]:
    try:
        print(len(read_record(path, 1000).samples), "samples")
    except InputError as error:
        print(str(error).splitlines()[0])
"""


@pytest.mark.study
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
def test_limits_hold_in_one_gigabyte_and_are_stated(tmp_path):
    noise = np.random.default_rng(0).integers(-9, 9, (1000, 3))
    one = "".join(f"{row[0]}\n" for row in noise)
    three = "".join("{},{},{}\n".format(*row) for row in noise)
    # A header, text that is repeated, how often, and the answer.
    zips = [
        ("z\n", one, 8000, "8000000 samples"),
        ("x,y,z\n", three + "0,0,NaN\n", 500, "500499 samples"),
        ("z\n", one, 8001, "limit of 8,000,000 samples"),
        ("x,y,z\n", three, 5400, "limit of 16,000,000 values"),
        ("z\n", " " * 10**6, 401, "limit of 400 MB"),
        ("z\n", "1" * 10**6, 300, "limit of 100,000 characters"),
        ("z\n" + 2 * one, "\n" * 10**6, 300, "limit of 10,000,000 empty rows"),
        ("z\n" + 2 * one, "# remark\n" * 1000, 20_000, "limit of 200,000 rows of text"),
    ]
    answers = {}
    for number, (header, text, times, answer) in enumerate(zips):
        answers[path := tmp_path / f"{number}.zip"] = answer
        with (
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
            archive.open("Raw Data.csv", "w") as member,
        ):
            member.write(header.encode())
            for _ in range(times):
                member.write(text.encode())
    for count, answer in ((101, "limit of 100 files"), (10_001, "limit of 10,000")):
        answers[path := tmp_path / f"{count} files.zip"] = answer
        with zipfile.ZipFile(path, "w") as archive:
            for number in range(count):
                archive.writestr(f"{number}.csv", one[:600])
    answers[path := tmp_path / "large.xlsx"] = "limit of 10 MB"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("[Content_Types].xml", bytes(10_100_000))
    command = [sys.executable, "-c", READ_UNDER_CAP, *map(str, answers)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each reserves address space
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    for answer, message in zip(answers.values(), done.stdout.splitlines(), strict=True):
        assert answer in message


@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_gets_a_message(path, name, in_process):
    WRITERS[name](path)
    path.write_bytes(path.read_bytes()[:22] + bytes(range(256)))
    with pytest.raises(InputError, match=r"damaged|no whole time history|no rows of numbers"):
        read_record(path)


def test_a_library_that_crashes_or_hangs_gets_a_message(path, monkeypatch):
    write_mat(path)
    monkeypatch.setattr(
        "tendonfem.tools.tension.records.binary.run_child", lambda *_, **__: "ended"
    )
    with pytest.raises(InputError, match="not a readable MAT file"):
        read_record(path)
    monkeypatch.undo()
    monkeypatch.setattr(record_binary, "_SECONDS_ALLOWED", 0)
    with pytest.raises(InputError, match="limit of 0 s"):
        read_record(path)
