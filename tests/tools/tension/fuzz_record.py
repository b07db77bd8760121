"""Coverage-guided fuzzing of the record reader, and of the analysis of whatever it accepts.

    python -m tests.tools.tension.fuzz_record FOLDER [CPU_SECONDS]      # needs atheris, on Linux

FOLDER keeps the corpus, so a run can be continued. Any exception but InputError is a finding, and
so are a warning and an input that takes 20 CPU-seconds. Each is saved in FOLDER, and the exit
status is then 1.
"""

import io
import json
import logging
import os
import signal
import sys
import time
import traceback
import warnings
import zipfile
from pathlib import Path

import atheris
import numpy as np

# What is imported here first runs at full speed, and guides nothing.
import pint  # noqa: F401
import scipy.io
import scipy.optimize
import scipy.signal
import scipy.stats

with atheris.instrument_imports(include=["tendonfem", "nptdms", "pyuff"]):
    import nptdms
    import pyuff

    from tendonfem.runtime.errors import InputError
    from tendonfem.tools.tension.analysis import force_from_record
    from tendonfem.tools.tension.case import TensionCase
    from tendonfem.tools.tension.records import binary as record_binary
    from tendonfem.tools.tension.records import decoders as record_decoders
    from tendonfem.tools.tension.records.record import read_record

FOLDER = Path(sys.argv[1])
CPU_SECONDS = float(sys.argv[2]) if len(sys.argv) > 2 else 600.0
HANG_SECONDS = 20
CASE = TensionCase.parse({"length": "11 m", "mass": "31 kg/m", "record": "fuzzed"})
# An input's first byte chooses the rate and the column, and whether the rest is zipped.
OPTIONS = [(None, None), (200.0, None), (None, "2"), (1000.0, "z"), (None, "tendon=N1")]
ZIPPED = 0x80
findings = set()


class Hang(BaseException):
    pass


def zipped(data):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("Raw Data.csv", data)
    return packed.getvalue()


def seeds():
    a = np.random.default_rng(0).normal(size=280).round(1)
    layouts = {
        "time [s],z [g]": "{t:.3f},{a}",
        "Sample rate: 200 Hz\nz": "{a}",
        "t;x;z\nms;g;g": "{ms};0,5;{a}",
        "sample\tz\tstatus": "{i}\t{a}\t1",
        "# t z": "{t:.1f} {a}",
        "time,z": "09:59:0{t:.3f},{a}",
        "fs=200\nsensor,z": "1,{a}\n2,{a}1",
        "t,tendon,z": "{ms},N1,{a}\n{ms},S1,{a}1",
        "t,ay,az": "{ms},{a},{a}\n{ms}.4,{a},{a}1\n{ms}.9,{a},{a}1",
        "dt = 5 ms": "X:{a},Y:{a}1",
        "X_Dimension\tTime\tTime\nDelta_X\t0.005\t0.004\nX_Value\ty\tz": "\t{a}\t{a}1",
        "Delta_X\t0.005\nX_Value\tz\tComment": "\t{a}",
    }
    for header, row in layouts.items():
        rows = (row.format(i=i, t=i / 200, ms=5 * i, a=v) for i, v in enumerate(a) if i % 50 != 7)
        text = "\n".join([header, *rows, "end"]).encode()
        yield text
    yield zipped(text)
    path = FOLDER / "seed"
    with nptdms.TdmsWriter(path) as writer:
        writer.write_segment([nptdms.ChannelObject("g", "z", a, {"wf_increment": 0.005})])
    yield path.read_bytes()
    for binary in (0, 1):
        path.unlink()
        names = ("rsp_node", "rsp_dir", "ref_node", "ref_dir", "orddenom_spec_data_type")
        found = dict.fromkeys(names, 0) | {"type": 58, "func_type": 1, "abscissa_spacing": 1}
        found |= {"abscissa_spec_data_type": 17, "ordinate_spec_data_type": 12, "binary": binary}
        pyuff.UFF(str(path)).write_sets(found | {"data": a, "x": np.arange(len(a)) / 200})
        yield path.read_bytes()
    scipy.io.wavfile.write(path, 200, (100 * a).astype("int16"))
    yield path.read_bytes()
    with path.open("wb") as stream:
        scipy.io.savemat(stream, {"s": {"z": a, "fs": 200}})
    yield path.read_bytes()


def decode(path, found, scratch):
    """As in the product, but here, where it guides the fuzzer. SciPy's MAT reader can crash."""
    if found != "MAT":
        return record_decoders.decode(found, path, scratch)
    index = scratch / record_binary.INDEX_FILE
    if (child := os.fork()) == 0:
        try:
            signal.signal(signal.SIGSEGV, signal.SIG_DFL)
            signal.signal(signal.SIGBUS, signal.SIG_DFL)
            index.write_text(json.dumps(record_decoders.decode(found, path, scratch)))
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    return json.loads(index.read_text()) if index.exists() else {"refusal": "crashed"}


def try_input(data):
    if time.process_time() - started > CPU_SECONDS:
        print(f"{len(findings)} findings in {CPU_SECONDS:g} CPU-seconds", flush=True)
        os._exit(bool(findings))
    choice, path = data[0] if data else 0, FOLDER / "input"
    path.write_bytes(zipped(data[1:]) if choice >= ZIPPED else data[1:])
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
    try:
        record = read_record(path, *OPTIONS[choice % len(OPTIONS)])
        assert np.isfinite(record.samples).all() and record.rate > 0
        json.dumps(force_from_record(record, CASE).to_dict(), allow_nan=False)
    except InputError:
        pass
    except (Exception, Hang) as error:
        frames = traceback.extract_tb(error.__traceback__)
        place = [frame for frame in frames if "tendonfem" in frame.filename or frame is frames[0]][
            -1
        ]
        name = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
        if name not in findings:
            findings.add(name)
            (FOLDER / name).write_bytes(data)
            traceback.print_exc()


def hang(*_):
    raise Hang


if __name__ == "__main__":
    corpus = FOLDER / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(b"\x00" + seed)
    logging.disable()
    warnings.simplefilter("error", RuntimeWarning)
    signal.signal(signal.SIGVTALRM, hang)
    record_binary._decode = decode
    record_decoders._limit_memory()
    started = time.process_time()
    limits = ["-max_len=12000", "-timeout=100000", "-rss_limit_mb=0", "-report_slow_units=100000"]
    atheris.Setup([sys.argv[0], str(corpus), f"-artifact_prefix={FOLDER}/", *limits], try_input)
    atheris.Fuzz()
