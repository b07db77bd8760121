"""One simulated record, and a writer for each binary format."""

import zipfile

import numpy as np
import pytest
import pyuff
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat, wavfile

from examples.simulated_record import beam_frequencies, simulate

RATE = 400
A, B = (simulate(beam_frequencies()[:7], seed, 18, RATE, noise=0.3) for seed in (3, 4))
COUNTS = (2e5 * A).astype("<i2")
TIMES = np.arange(len(A)) / RATE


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
