"""One simulated record of a tendon with 3000 kN, in the layouts of phones and loggers."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import tendonfem
from examples.simulated_record import beam_frequencies, simulate
from tendonfem.runtime.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

RATE, SECONDS = 400, 20
COUNT = RATE * SECONDS
MODES = beam_frequencies()[:7]
Z = simulate(MODES, 3, SECONDS, RATE, noise=0.3)
X, Y = np.random.default_rng(1).normal(0, 0.002, (2, COUNT))
START = datetime(2025, 3, 17, 9, 59, 52)


def fields(i):
    moment, arrival = (START + timedelta(seconds=n / RATE) for n in (i, i | 7))
    return {
        "i": i, "t": i / RATE, "x": X[i], "y": Y[i], "z": Z[i], "up": 1 + Z[i],
        "norm": np.linalg.norm([X[i], Y[i], Z[i]]), "counts": int(8192 * (1 + Z[i])),
        "ms": i * 1000 // RATE, "ns": 1742205592 * 10**9 + i * 10**9 // RATE,
        "day": 45733.4 + i / RATE / 86400, "moment": moment, "milli": moment.microsecond // 1000,
        "arrival": f"{arrival:%H:%M:%S.%f}"[:-3],
        "trimmed": f"{moment:%Y-%m-%d %H:%M:%S.%f}".rstrip("0").rstrip("."),
    }  # fmt: skip


FIELDS = [fields(i) for i in range(COUNT)]


def rows(pattern, keep=lambda i: True):
    return "".join(pattern.format_map(row) + "\n" for row in FIELDS if keep(row["i"]))


def phyphox(keep):
    axes = "".join(f',"Linear Acceleration {axis} (m/s^2)"' for axis in "xyz")
    header = f'"Time (s)"{axes},"Absolute acceleration (m/s^2)"\n'
    return header + rows("{t:.8E},{x:.8E},{y:.8E},{z:.8E},{norm:.8E}", keep)


def sensor_logger(keep=lambda i: True):
    return "time,seconds_elapsed,z,y,x\n" + rows("{ns},{t},{z:.6f},{y:.6f},{x:.6f}", keep)


def labview(x_columns, pattern):
    return (
        f"LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nX_Columns\t{x_columns}\n"
        "Time\t09:59:52.25\n***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t8000\t\n"
        "Y_Unit_Label\tg\t\nX_Dimension\tTime\t\nX0\t0.0E+0\t\nDelta_X\t0.002500\t\n"
        "***End_of_Header***\t\t\nX_Value\tTendon\tComment\n"
    ) + rows(pattern)


def with_hole(i):
    return not 3000 <= i < 3800


def with_drops(i):
    return i % 20 != 3


# Each gives the file's text, the channel that holds the vibration, and words of a warning.
LAYOUTS = {
    "Sensor Logger": (sensor_logger, "z", ""),
    "Sensor Logger with drops": (lambda: sensor_logger(with_drops), "z", "interpolated: 400 (5%)"),
    "phyphox with a hole": (lambda: phyphox(with_hole), "Linear Acceleration z", "gap of 2 s"),
    "phyphox with one drop": (lambda: phyphox(lambda i: i != 1), "Linear Acceleration z", ": 1 ("),
    "accuracy": (lambda: "time,x,y,z,accuracy\n" + rows("{t},{x:.5f},{y:.5f},{up:.5f},3"), "z", ""),
    "Excel's days": (lambda: "time,acc\n" + rows("{day:.11f},{z:.5f}"), "acc", ""),
    "Physics Toolbox": (
        lambda: (
            "time,gFx,gFy,gFz,TgF\n"
            + rows("{moment:%H:%M:%S}:{milli:03d},{x:.4f},{y:.4f},{up:.4f},{up:.3f}")
        ),
        "gFz",
        "",
    ),
    "WitMotion": (
        lambda: (
            "Time,Device name,Chip Time(),Acceleration Z(g),Angle X(°),Pressure(Pa)\n"
            + rows(" {arrival},COM4, {moment:%Y-%m-%d %H:%M:%S}.{milli:03d},{up:.4f},{x:.3f},")
        ),
        "Acceleration Z",
        "",
    ),
    "batches": (lambda: "Time,az\n" + rows("{arrival},{up:.4f}"), "az", ""),
    "Arduino": (lambda: "millis,ax,ay,az\n" + rows("{ms},0,0,{counts}"), "az", ""),
    "LabVIEW with times": (lambda: labview("One", "{t:.6f}\t{z:.6f}"), "Tendon", ""),
    "LabVIEW without": (lambda: labview("No", "\t{z:.6f}"), "Tendon", ""),
    "Gulf Coast": (
        lambda: (
            ";Title, simulated\n;SampleRate, 400,Hz\n;Headers, time,Ax,Az\n"
            + rows("{t:.4f},12,{counts}")
            + "; stopped at 20\n"
        ),
        "Az",
        "",
    ),
    "Dewesoft": (
        lambda: (
            "Data info\nSample rate: 400\n\nEvents\nEvent Type\tEvent\tTime\tComment\n"
            "1\tstoring started\t0\t\n2\tstoring stopped\t20\t\n\nData1\nTime (s)\tAI 3 (g)\n"
            + rows("{t}\t{z:.6f}")
        ),
        "AI 3",
        "",
    ),
    "catman": (
        lambda: (
            "HBM_CATMAN_DATAFILE_40\n\n17.03.2025\nCHANNELS: 2\n\n"
            "MX840 CH=1\tTime  1 - default sample rate\ng\ts\n"
            "T0 =17.03.25 09:59:52\tT0 =17.03.25 09:59:52\ndt =2,5 ms\tdt =2,5 ms\nBessel\tNone\n\n"
            + rows("{z:.6f}\t{t:.2f}\t").replace(".", ",")
        ),
        "MX840 CH=1",
        "",
    ),
    "Campbell": (
        lambda: (
            '"TOA5","pier","CR6","7","OS","CPU:t.CR6","9","Fast"\n'
            '"TIMESTAMP","RECORD","Tendon","BattV"\n"TS","RN","g","Volts"\n"","","Smp","Smp"\n'
            + rows('"{trimmed}",{i},{z:.5f},12.{milli}')
        ),
        "Tendon",
        "",
    ),
    "long preamble": (lambda: "# remark\n" * 450 + "t,acc\n" + rows("{t},{z:.5f}"), "acc", ""),
    "footer": (lambda: "t,acc\n" + rows("{t},{z:.5f}") + "Logging stopped\n", "acc", ""),
    "cut last line": (lambda: "t,x,acc\n" + rows("{t},0,{z:.5f}") + "20.0,0", "acc", "row 8002"),
}


@pytest.fixture
def measure(tmp_path):
    def measure(text, **options):
        (tmp_path / "record.txt").write_text(text, encoding="utf-8")
        tendon = {"length": "11 m", "mass": "31 kg/m"}
        return tendonfem.tension(**tendon, record=tmp_path / "record.txt", **options)

    return measure


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_force_and_names_its_channel(measure, layout):
    text, channel, words = LAYOUTS[layout]
    result = measure(text())
    assert result.force == pytest.approx(3e6, rel=0.01)
    assert result.spectrum.rate == pytest.approx(RATE, rel=1e-4)
    assert result.spectrum.channels == (channel,) and repr(channel) in result.finding()
    assert words in " ".join(result.warnings) and bool(words) == bool(result.warnings)


@pytest.mark.parametrize(
    ("text", "column", "wrong"),
    [
        (lambda: sensor_logger(), "z", 420),
        (lambda: sensor_logger(with_drops), "z", 380),
        (lambda: phyphox(with_hole), 4, 360),
    ],
)
def test_a_rate_is_checked_against_the_stamps(measure, text, column, wrong):
    assert measure(text(), column=column, rate=RATE).force == pytest.approx(3e6, rel=0.01)
    with pytest.raises(InputError, match=f"stamps give 400 Hz, not the {wrong} Hz"):
        measure(text(), column=column, rate=wrong)


def test_fast_milliseconds_are_not_taken_for_seconds(measure):
    fast = simulate(MODES, 3, 15, 2560, noise=0.3)
    result = measure(
        "time,acc\n" + "".join(f"{i / 2.56:.4f},{a:.5f}\n" for i, a in enumerate(fast))
    )
    assert result.force == pytest.approx(3e6, rel=0.01) and "taken as ms" in result.warnings[0]


def test_two_sensors_show_together_what_neither_shows_alone(measure):
    near, far = (simulate(modes, 5, 60, RATE, noise=0.3) for modes in (MODES[0:4:2], MODES[1:4:2]))
    lines = (
        f"{i / RATE},{a:.5f},{1e3 * b:.2f}\n"
        for i, (a, b) in enumerate(zip(near, far, strict=True))
    )
    text = "time,A1 [g],A2 [mg]\n" + "".join(lines)
    assert measure(text, column="A1").force is None
    together = measure(text)
    assert together.force == pytest.approx(3e6, rel=0.01)
    assert "of 'A1' and 'A2'" in together.finding()
