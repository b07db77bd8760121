"""What a binary file states about its record, apart from what is inferred."""

import struct

import h5py
import numpy as np
import pytest
from nptdms import ChannelObject, TdmsWriter
from scipy import signal
from scipy.io import savemat, wavfile

from tendonfem.runtime.errors import InputError
from tendonfem.tools.tension.records.record import read_record
from tests.tools.tension.record_files import COUNTS, RATE, TIMES, A, B, assert_holds, write_uff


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
