import json

import pytest

import tendonfem
from tendonfem.cli.main import main


def test_a_run_gives_its_misfit_and_names_what_it_cannot_compare(tmp_path, capsys):
    settings = {"damage.breaks": "2,3", "analysis.modes": "1"}
    intact, one, two = tendonfem.run("lee-kang", "beam", set=settings).stages
    path, out = tmp_path / "test.csv", tmp_path / "out"
    path.write_text(
        "damage,force (N),deflection (m),f1,f2\n"
        f"0,{intact.force / 1.03},0,{intact.frequencies[0] / 0.99},35\n"
        f"{1.5 / 7},{(one.force + two.force) / 2 / 0.96},,,\n"
        f"0.29,,{two.deflection * 2},,\n"
        "0.6,700000,,,\n"
    )
    options = [word for pair in settings.items() for word in ("--set", "=".join(pair))]
    options += ["--measured", str(path), "--out", str(out), "--no-pictures"]
    assert main(["run", "lee-kang", "--model", "beam", *options]) == 0
    printed = capsys.readouterr()
    assert "2 of the 7 measured values (force, f2) are not compared" in printed.err
    assert "3.54% in force" in printed.out
    saved = json.loads((out / "results.json").read_text("utf-8"))["misfit"]
    by_hand = {"force": (12.5e-4) ** 0.5, "deflection": 0.125**0.5, "frequency": 0.01}
    assert saved["rms_by_kind"] == pytest.approx(by_hand, abs=1e-5)
    assert tendonfem.load_results(out).misfit.to_dict() == saved
