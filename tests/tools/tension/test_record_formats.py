"""Each binary format, as its library writes it and as built byte by byte from its description.

The layouts follow npTDMS's reader, SDRL's Universal Dataset 58 as pyuff reprints it, SciPy's WAV
and MAT readers, and the LabVIEW files among lvm_read's data. All samples are simulated.
"""

import os
import struct
import subprocess
import sys
import zipfile
import zlib

import h5py
import lvm_read
import numpy as np
import pytest
import pyuff
from nptdms import ChannelObject, TdmsWriter
from scipy import signal, sparse
from scipy.io import savemat, wavfile

import tendonfem
from examples.simulated_record import beam_frequencies, simulate
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records import binary as record_binary
from tendonfem.tools.tension.records import decoders as record_decoders
from tendonfem.tools.tension.records.record import read_record

RATE = 400
A, B = (simulate(beam_frequencies()[:7], seed, 18, RATE, noise=0.3) for seed in (3, 4))
COUNTS = (2e5 * A).astype("<i2")
TIMES = np.arange(len(A)) / RATE


@pytest.fixture
def path(tmp_path):
    return tmp_path / "record"  # formats are told by content


@pytest.fixture
def in_process(monkeypatch):
    """Saves starting Python for each file."""
    monkeypatch.setattr(
        record_binary, "_decode", lambda path, found, to: record_decoders.decode(found, path, to)
    )


def assert_holds(record, *channels, rtol=1e-5):
    np.testing.assert_allclose(record.samples, np.column_stack(channels).squeeze(), rtol=rtol)
    assert record.rate == pytest.approx(RATE, rel=1e-6)


def write_tdms(path, groups=("Span 2",)):
    waveform = {"wf_increment": 1 / RATE, "unit_string": "g"}
    with TdmsWriter(path) as writer:
        for half in (slice(4000), slice(4000, None)):
            for group in groups:
                air = ChannelObject(group, "Air", B[half], waveform | {"unit_string": "°C"})
                named = (("ai0", A), ("ai1", B))
                sensors = [ChannelObject(group, n, values[half], waveform) for n, values in named]
                writer.write_segment([*sensors, air])


def write_uff(path, binary=0, **more):
    common = {"type": 58, "binary": binary, "func_type": 1, "rsp_dir": 3, "ref_node": 0}
    common |= {"ref_dir": 0, "abscissa_spacing": 1, "abscissa_spec_data_type": 17, "x": TIMES}
    common |= {"orddenom_spec_data_type": 0}
    sets = [
        common | {"rsp_node": node, "data": values, "ordinate_spec_data_type": quantity} | more
        for node, values, quantity in ((1, A, 12), (2, B, 12), (3, A, 13))  # 13 is a force
    ]
    pyuff.UFF(str(path)).write_sets(sets, mode="add")


def write_mat(path, **options):
    with path.open("wb") as stream:
        savemat(stream, {"test": {"acc": np.column_stack([A, B]), "Fs": RATE}}, **options)


def write_phyphox(path, *more):
    rows = "".join(f"{t:.6E};{a:.6E}\n" for t, a in zip(TIMES, A, strict=True)).replace(".", ",")
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Gyroscope.csv", '"Time (s)";"Gyroscope x (rad/s)"\n' + rows)
        for name in ("Raw Data.csv", *more):
            archive.writestr(name, '"Time (s)";"Acceleration z (m/s^2)"\n' + rows)
        archive.writestr("meta/device.csv", '"property";"value"\n' + '"version";"1.1.16"\n' * 40)
        archive.writestr("meta/time.csv", '"event";"experiment time"\n"START";0,0E0\n')


WRITERS = {
    "TDMS": write_tdms,
    "UFF": write_uff,
    "WAV": lambda path: wavfile.write(path, RATE, COUNTS),
    "MAT": write_mat,
    "zip": write_phyphox,
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_force(path, name):
    WRITERS[name](path)
    result = tendonfem.tension(length="11 m", mass="31 kg/m", record=path)
    assert result.force == pytest.approx(3e6, rel=0.01)


@pytest.mark.usefixtures("in_process")
class TestWrittenByItsLibrary:
    def test_tdms(self, path):
        write_tdms(path)
        record = read_record(path)
        assert_holds(record, A, B)
        assert (record.channels, record.unit) == (("ai0", "ai1"), "g")
        assert "states 400 Hz, but --rate gives 500 Hz" in read_record(path, 500).notes[0]

    def test_tdms_with_two_groups_asks_which(self, path):
        write_tdms(path, ("North", "South"))
        with pytest.raises(InputError, match="'North', 'South' each hold a record"):
            read_record(path)
        assert_holds(read_record(path, column="ai1", worksheet="south"), B)

    def test_tdms_with_a_channel_of_dates(self, path):
        dates = np.datetime64("2025-03-17T10:00") + np.arange(len(A)) * np.timedelta64(2500, "us")
        with TdmsWriter(path) as writer:
            writer.write_segment([ChannelObject("g", "Time", dates), ChannelObject("g", "z", A)])
        assert_holds(read_record(path), A)

    def test_tdms_cut_short(self, path):
        with TdmsWriter(path) as writer:
            writer.write_segment([ChannelObject("g", "z", A, {"wf_increment": 1 / RATE})])
        path.write_bytes(path.read_bytes()[:-800])
        record = read_record(path)
        assert_holds(record, A[:-100])
        assert "cut short" in record.notes[0]

    @pytest.mark.parametrize("options", [{}, {"binary": 1}, {"abscissa_spacing": 0}])
    def test_uff(self, path, options):
        write_uff(path, **options)
        record = read_record(path)
        assert_holds(record, A, B)
        assert record.channels == ("acceleration 1 Z", "acceleration 2 Z")

    def test_a_uff_spectrum_is_no_record(self, path):
        write_uff(path, func_type=2, abscissa_spec_data_type=18)
        with pytest.raises(InputError, match="no whole time history"):
            read_record(path)

    def test_wav(self, path):
        wavfile.write(path, RATE, np.column_stack([A, B]).astype("f4"))
        assert_holds(read_record(path), A, B)

    @pytest.mark.parametrize("compressed", [False, True])
    def test_mat(self, path, compressed):
        write_mat(path, do_compression=compressed)
        assert_holds(read_record(path), A, B)

    def test_mat_with_times_or_a_given_rate(self, tmp_path):
        savemat(
            tmp_path / "r.mat",
            {
                "a": A,
                "t": TIMES,
                "site": "pier 4",
                "modes": [1, 2],
                "K": sparse.csc_array(np.eye(3)),
            },
        )
        assert_holds(read_record(tmp_path / "r.mat"), A)
        savemat(tmp_path / "r.mat", {"samples": A})
        assert_holds(read_record(tmp_path / "r.mat", RATE), A)
        with pytest.raises(InputError, match="--rate"):
            read_record(tmp_path / "r.mat")

    def test_mat_of_version_7_3(self, path):
        with h5py.File(path, "w", userblock_size=512) as file:
            file["acc"], file["dt"] = np.array([A, B]), [[1 / RATE]]
        with path.open("r+b") as stream:
            stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
        assert_holds(read_record(path), A, B)


def write_segment(path, **channels):
    """Each keyword names a channel, and gives its values and properties."""
    with TdmsWriter(str(path), index_file=True) as writer:
        writer.write_segment([ChannelObject("g", name, *each) for name, each in channels.items()])


def write_lvm(path, x_dimension, steps, rows):
    lines = ["LabVIEW Measurement\t", "***End_of_Header***\t", f"X_Dimension\t{x_dimension}"]
    lines += [f"Delta_X\t{steps}", "***End_of_Header***\t", "X_Value\tai0\tai1\tComment"]
    path.write_text("\n".join([*lines, *("\t{:.9f}\t{:.9f}".format(*row) for row in rows)]))


@pytest.mark.usefixtures("in_process")
class TestWhatTheFileStates:
    @pytest.mark.parametrize("names", [("rate", "sr"), ("rate", "takt"), ("SamplingRate", "Fs")])
    def test_rival_rates_are_named_and_the_user_chooses(self, tmp_path, names):
        savemat(tmp_path / "r.mat", {"run": {"acc": A, names[0]: 512, names[1]: RATE}})
        with pytest.raises(InputError, match=rf"512 Hz .*{names[0]}.* 400 Hz .*{names[1]}.*--rate"):
            read_record(tmp_path / "r.mat")
        assert_holds(read_record(tmp_path / "r.mat", RATE), A)

    def test_a_variable_is_only_inferred_to_be_the_rate(self, tmp_path):
        savemat(tmp_path / "r.mat", {"acc": A, "rate": 512})
        assert read_record(tmp_path / "r.mat").inferred == ("'rate' holds the rate",)
        record = read_record(tmp_path / "r.mat", RATE)
        assert_holds(record, A)
        assert not record.inferred and "states 512 Hz" in record.notes[0]

    @pytest.mark.parametrize("names", [("f", "pxx"), ("w", "S")])
    def test_mat_with_its_spectrum_and_a_mask(self, tmp_path, names):
        spectrum = dict(zip(names, signal.welch(A, RATE, nperseg=1024), strict=True))
        savemat(tmp_path / "r.mat", {"y": A, "fs": RATE, "good": TIMES % 3 > 1} | spectrum)
        assert_holds(read_record(tmp_path / "r.mat"), A)

    def test_a_matrix_whose_rows_alternate_by_a_label(self, tmp_path):
        rows = [np.repeat(TIMES, 2), np.tile([1, 2], len(A)), np.column_stack([A, B]).ravel()]
        savemat(tmp_path / "r.mat", {"d": np.column_stack(rows)})
        assert_holds(read_record(tmp_path / "r.mat", column="2=2"), B)
        with pytest.raises(InputError, match="'d 2=1', 'd 2=2'"):
            read_record(tmp_path / "r.mat")

    def test_cells_and_logicals_of_version_7_3(self, path):
        with h5py.File(path, "w", userblock_size=512) as file:
            file["#refs#/b"], file["#refs#/c"], file["Fs"] = [A], [B], [[RATE]]
            cells = file.create_dataset("runs", (3, 1), h5py.ref_dtype)
            cells[:, 0] = [file["#refs#/b"].ref, file["#refs#/c"].ref, cells.ref]
            file["keep"] = np.uint8([TIMES[:500] > 1])
            file["keep"].attrs["MATLAB_class"] = np.bytes_("logical")
        with path.open("r+b") as stream:
            stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
        assert_holds(read_record(path), A, B)

    def test_tdms_with_its_step_in_microseconds(self, tmp_path):
        write_segment(tmp_path / "r.tdms", z=(A, {"wf_increment": 2500.0, "wf_xunit_string": "us"}))
        assert_holds(read_record(tmp_path / "r.tdms"), A)

    def test_tdms_beside_the_index_of_another_record(self, tmp_path):
        write_segment(tmp_path / "old.tdms", z=(B, {"wf_increment": 1 / 512}))
        write_segment(tmp_path / "r.tdms", z=(A, {"wf_increment": 1 / RATE}))
        (tmp_path / "old.tdms_index").replace(tmp_path / "r.tdms_index")
        assert_holds(read_record(tmp_path / "r.tdms"), A)

    def test_tdms_cut_within_its_last_channel(self, tmp_path):
        path, step = tmp_path / "r.tdms", {"wf_increment": 1 / RATE}
        write_segment(path, y=(A, step), z=(B, step))
        path.write_bytes(path.read_bytes()[:-803])
        assert_holds(read_record(path), A[:-101], B[:-101])

    @pytest.mark.parametrize("axis", [{"wf_xname": "Frequency"}, {"wf_xunit_string": "Hz"}])
    def test_a_tdms_spectrum_is_no_record(self, tmp_path, axis):
        write_segment(tmp_path / "r.tdms", acc=(A, {"wf_increment": 0.1} | axis))
        with pytest.raises(InputError, match="is a spectrum"):
            read_record(tmp_path / "r.tdms", RATE)

    def test_an_lvm_spectrum_is_no_record(self, path):
        write_lvm(path, "Frequency\tFrequency", "0.1\t0.1", np.column_stack([A, B]))
        with pytest.raises(InputError, match="is a spectrum"):
            read_record(path)

    def test_lvm_has_a_step_for_each_channel(self, path):
        write_lvm(path, "Time\tTime", "0.002\t0.0025", np.column_stack([B, A]))
        assert_holds(read_record(path, column="ai1"), A, rtol=1e-3)
        record = read_record(path)
        assert (record.rate, record.channels) == (500, ("ai0",))
        assert "another rate" in record.notes[0]

    @pytest.mark.parametrize("start", [b"\xef\xbb\xbf", b"    -1\n  2400\nModel\n    -1\n"])
    def test_uff_may_start_with_any_data_set(self, path, start):
        write_uff(path)
        path.write_bytes(start + path.read_bytes())
        assert_holds(read_record(path), A, B)

    def test_a_column_of_counts_is_no_uff(self, path):
        path.write_text("".join(f"{count:6d}\n" for count in [-1, 58, *COUNTS]))
        assert_holds(read_record(path, RATE), [-1, 58, *COUNTS])

    @pytest.mark.parametrize("size", [0, 2**32 - 1, COUNTS.nbytes * 2])
    def test_wav_that_was_never_closed_and_ends_within_a_frame(self, path, size):
        wavfile.write(path, RATE, np.column_stack([COUNTS, COUNTS[::-1]]))
        content = bytearray(path.read_bytes()[:-3])
        content[4:8] = content[40:44] = struct.pack("<I", size)
        path.write_bytes(content)
        record = read_record(path)
        assert_holds(record, COUNTS[:-1], COUNTS[:0:-1])
        assert "never closed" in record.notes[0]


def tdms_text(text):
    return struct.pack("<I", len(text)) + text.encode()


def mat_element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def mat_matrix(name, values):
    flags, shape = struct.pack("<II", 6, 0), struct.pack("<ii", len(values), 1)  # 6: doubles
    parts = ((6, flags), (5, shape), (1, name), (9, np.asarray(values, "<f8").tobytes()))
    return mat_element(14, b"".join(mat_element(*part) for part in parts))


MAT_HEADER = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x01IM"


@pytest.mark.usefixtures("in_process")
class TestBuiltFromItsDescription:
    def test_tdms(self, path):
        index = struct.pack("<IIIQ", 20, 10, 1, len(A))  # its length; doubles; one dimension
        step = struct.pack("<I", 1) + tdms_text("wf_increment") + struct.pack("<Id", 10, 1 / RATE)
        meta = struct.pack("<I", 1) + tdms_text("/'span'/'z'") + index + step
        data = A.astype("<f8").tobytes()
        lead_in = b"TDSm" + struct.pack("<IIQQ", 0b1110, 4713, len(meta + data), len(meta))
        path.write_bytes(lead_in + meta + data)
        assert_holds(read_record(path), A)

    @pytest.mark.parametrize("line_end", ["\n", "\r\n"])
    def test_uff(self, path, line_end):
        axis = "{:10d}    0    0    0 {:20} {:20}".format
        lines = ["    -1", "    58", "Simulated", *["NONE"] * 4]
        lines += [f"{1:5d}{0:10d}{0:5d}{0:10d} {'T4':10}{7:10d}{-2:4d} {'NONE':10}{0:10d}{0:4d}"]
        lines += [f"{2:10d}{len(A):10d}{1:10d}{0:13.5E}{1 / RATE:13.5E}{0:13.5E}"]
        lines += [axis(17, "Time", "s"), axis(12, "Response", "m/s^2"), *[axis(0, "", "")] * 2]
        lines += ["".join(f"{value:13.5E}" for value in row) for row in A.reshape(-1, 6)]
        path.write_bytes(line_end.join([*lines, "    -1", ""]).encode())
        record = read_record(path, RATE, "1")
        assert_holds(record, A)
        assert (record.channels, record.unit) == (("acceleration T4 Y",), "m/s^2")

    def test_wav_of_24_bits(self, path):
        data = b"".join(int(count).to_bytes(3, "little", signed=True) for count in COUNTS)
        form = b"fmt " + struct.pack("<IHHIIHH", 16, 1, 1, RATE, 3 * RATE, 3, 24)
        body = b"WAVE" + form + b"data" + struct.pack("<I", len(data)) + data
        path.write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
        assert_holds(read_record(path), 256.0 * COUNTS)  # left-justified in 32 bits

    def test_mat(self, path):
        path.write_bytes(MAT_HEADER + mat_matrix(b"z", A) + mat_matrix(b"fs", [RATE]))
        assert_holds(read_record(path), A)

    def test_mat_that_unpacks_past_the_limit(self, path):
        packed = zlib.compress(struct.pack("<II", 14, 500_000_000) + bytes(1000))
        path.write_bytes(MAT_HEADER + struct.pack("<II", 15, len(packed)) + packed)
        with pytest.raises(InputError, match="limit of 400 MB"):
            read_record(path)


@pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
def test_lvm_in_segments_agrees_with_lvm_read(path, x_columns):
    row = {"No": "\t{1}\t{2}", "One": "{0}\t{1}\t{2}", "Multi": "{0}\t{1}\t{0}\t{2}"}[x_columns]
    tags = {"Samples": "100", "Y_Unit_Label": "g", "X_Dimension": "Time", "Delta_X": "0,002500"}
    twice = "{0}\t\t{0}\t" if x_columns == "Multi" else "{0}\t{0}\t"
    header = ["\t", "Channels\t2" + twice.format("")]
    header += [f"{tag}\t{twice.format(value)}" for tag, value in tags.items()]
    names = row.format("X_Value", "ai0", "ai1").removeprefix("X_Value")
    header += ["***End_of_Header***\t\t\t", f"X_Value{names}\tComment"]
    lines = ["LabVIEW Measurement\t", "Separator\tTab", "Decimal_Separator\t,"]
    lines += ["Multi_Headings\tYes", f"X_Columns\t{x_columns}", "***End_of_Header***\t"]
    for i in range(1000):
        lines += header * (i % 100 == 0)
        lines.append(row.format(*(f"{v[i]:.6f}".replace(".", ",") for v in (TIMES, A, B))))
    path.write_text("\n".join(lines) + "\n")
    theirs = lvm_read.read_str(path.read_text())
    columns = [theirs[0]["Channel names"].index(name) for name in ("ai0", "ai1")]
    expected = np.vstack([theirs[n]["data"][:, columns] for n in range(theirs["Segments"])])
    record = read_record(path)
    assert_holds(record, expected, rtol=0)
    assert (record.channels, record.unit, record.notes) == (("ai0", "ai1"), "g", ())


def test_a_zip_with_two_records_asks_which(path):
    write_phyphox(path, "Second.csv")
    with pytest.raises(InputError, match=r"'Raw Data.csv', 'Second.csv' each hold a record"):
        read_record(path)
    assert_holds(read_record(path, worksheet="second"), A)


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
