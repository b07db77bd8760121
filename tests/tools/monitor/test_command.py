"""`tendonfem monitor` from end to end: its files, its exit status, a case and a logger's folder."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

import tendonfem
from examples import simulated_record
from examples.simulated_monitoring import simulate
from tendonfem.cli.main import main
from tendonfem.tools.monitor import logger
from tendonfem.tools.monitor.breaks import with_breaks
from tendonfem.tools.tension.curve import degradation_curve
from tests.tools.monitor.trials import watch

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

LOG = simulate(1, days=30, modes=4, has_gaps=False)


def test_the_command_saves_its_drops_and_draws_them(tmp_path, capsys):
    table, out = LOG.with_drop(480, 0.6).write(tmp_path / "log.csv"), tmp_path / "out"
    assert main(["monitor", str(table), "--out", str(out), "--fail-on-alarm"]) == 5
    assert "Simulated record. ALARM" in capsys.readouterr().out
    saved = json.loads((out / "results.json").read_text("utf-8"))
    (drop,) = saved["drops"]
    assert (drop["time"], drop["provisional"]) == ("2025-04-21T00:00:00", False)
    assert drop["percent"] == pytest.approx(0.6, abs=1.5 * drop["error_percent"])
    assert 0 < saved["smallest_drop_percent"] < 0.2
    assert "No real tendon" in (out / "report.html").read_text("utf-8")

    loaded = tendonfem.load_results(out)
    assert loaded.to_dict() == saved
    assert loaded.charts == ["index", "frequencies"]
    assert list(loaded.to_dataframe()["percent"]) == [drop["percent"]]
    assert len(loaded.to_dataframe("index")) == len(LOG.hours)
    assert len(loaded.plot("frequencies", width="170 mm").axes) == 5


def test_only_an_alarm_that_is_asked_for_changes_the_exit_status(tmp_path):
    options = ["--out", str(tmp_path), "--no-pictures"]
    table = str(LOG.with_drop(480, 0.6).write(tmp_path / "log.csv"))
    assert main(["monitor", table, *options]) == 0
    assert main(["monitor", table, *options, "--fail-on-alarm", "--maintenance", "2025-04-21"]) == 0
    assert tendonfem.load_results(tmp_path).to_dataframe().empty
    assert main(["monitor", *options, "--fail-on-alarm"]) == 2


def test_temperatures_may_have_a_table_of_their_own(tmp_path):
    together = tendonfem.monitor(LOG.write(tmp_path / "both.csv"))
    alone = LOG.write(tmp_path / "alone.csv", with_temperature=False)
    assert tendonfem.monitor(alone, temperatures=tmp_path / "both.csv").modes == together.modes
    assert tendonfem.monitor(alone).modes[0].percent_per_degree is None


@pytest.fixture(scope="module")
def curve():
    return degradation_curve(tendonfem.load_case("lee-kang"), lambda *_: None)[0]


def through_stages(curve, *stages):
    """The record takes on the computed frequencies of these stages, five days apart."""
    frequencies = np.array([curve.stages[stage].frequencies[:4] for stage in (0, *stages)])
    shares = 100 * (frequencies / frequencies[0] - 1)
    return LOG.changed(shares[np.clip(LOG.hours // 120 - 1, 0, len(stages)).astype(int)])


@pytest.mark.parametrize("stages", [(1,), (1, 2), (2,), (1, 3)])
def test_drops_are_read_as_the_strands_that_were_broken(curve, stages):
    result = with_breaks(watch(through_stages(curve, *stages)), curve)
    assert [drop.broken for drop in result.drops] == list(stages)
    assert all(drop.broken_range[0] <= drop.broken <= drop.broken_range[1] for drop in result.drops)
    assert ("may already be lost" in result.finding()) == (stages[-1] >= curve.breaks_to_loss)


@pytest.mark.parametrize(("smallest", "first", "warning"), [(0.1, 1, 2), (1, 2, 1), (5, 3, 0)])
def test_a_noisier_record_leaves_fewer_breaks_of_warning(curve, smallest, first, warning):
    # The first three breaks of this tendon cost about 0.6%, 2.5% and 9%, and the third loses it.
    result = with_breaks(replace(watch(LOG), smallest_drop_percent=smallest), curve)
    outlook = result.outlook
    assert (outlook.first_visible_break, outlook.breaks_of_warning) == (first, warning)
    assert ("gives no warning" in result.finding()) == (warning == 0)
    assert "does not show that the strands are sound" in result.finding()


def test_drops_below_and_beyond_the_curve(curve):
    small = with_breaks(watch(LOG.with_drop(480, 0.15)), curve)
    assert small.drops[0].broken_range == (0, 1)
    assert "may be a wire's" in small.finding()
    assert "may already be lost" in with_breaks(watch(LOG.with_drop(480, 70)), curve).finding()


def test_a_case_takes_settings_and_a_wrong_one_is_doubted(tmp_path):
    table = LOG.with_drop(480, 0.6).write(tmp_path / "log.csv")
    options = ["--case", "lee-kang", "--set", "tendon.length=14m", "--out", str(tmp_path)]
    assert main(["monitor", str(table), *options, "--no-pictures"]) == 0
    result = tendonfem.load_results(tmp_path)
    assert result.case.case["tendon"]["length"].startswith("14")
    assert any("are not the case's" in warning for warning in result.warnings)
    assert result.charts[-1] == "breaks"


def test_a_loggers_folder_is_read_once_and_a_bad_file_is_skipped(tmp_path, monkeypatch):
    folder, out = tmp_path / "logger", tmp_path / "logger" / "results"
    folder.mkdir()
    frequencies = simulated_record.beam_frequencies()[:6]

    def record(number, factor=1.0):
        samples = simulated_record.simulate(list(factor * frequencies), number, 40, 250, noise=0.3)
        time = datetime(2025, 3, 1) + timedelta(hours=12 * number)
        simulated_record.write_record(folder / f"T4_{time:%Y%m%d_%H%M}.csv", samples, 250)

    for number in range(24):
        record(number)
    (folder / "T4_20250305_0600.csv").write_text("card error")
    read, read_one = [], logger._read_one
    monkeypatch.setattr(logger, "_read_one", lambda *given: read.append(1) or read_one(*given))
    command = ["monitor", "--records", str(folder), "--length", "11 m", "--mass", "31 kg/m"]
    command += ["--out", str(out), "--no-pictures", "--fail-on-alarm"]
    assert (main(command), len(read)) == (0, 25)
    assert "T4_20250305_0600.csv is skipped" in tendonfem.load_results(out).warnings[0]

    for number in (24, 25, 26):
        record(number, 0.98)
    assert (main(command), len(read)) == (5, 28)
    result = tendonfem.load_results(out)
    assert [file.name for file in result.skipped] == ["T4_20250305_0600.csv"]
    assert [mode.frequency for mode in result.modes] == pytest.approx(frequencies, rel=0.002)
    assert result.drops[0].time == "2025-03-13T00:00:00"
    assert result.drops[0].percent == pytest.approx(2, abs=0.15)
    again = tendonfem.monitor(out / "frequencies.csv")
    assert (again.simulated, again.drops[0].time) == (True, result.drops[0].time)
