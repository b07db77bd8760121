"""Each binary format, as its library writes it and as built byte by byte from its description.

The layouts follow npTDMS's reader, SDRL's Universal Dataset 58 as pyuff reprints it, SciPy's WAV
and MAT readers, and the LabVIEW files among lvm_read's data. All samples are simulated.
"""

import struct
import zlib

import h5py
import lvm_read
import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from scipy import sparse
from scipy.io import savemat, wavfile

import tendonfem
from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.record import read_record
from tests.tools.tension.record_files import (
    COUNTS,
    RATE,
    TIMES,
    WRITERS,
    A,
    B,
    assert_holds,
    write_mat,
    write_phyphox,
    write_tdms,
    write_uff,
)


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
