import json
import subprocess
import sys
from pathlib import Path

import pytest

from tendonfem import load_case
from tendonfem.analyses.tendon.states import States
from tendonfem.cli.main import main
from tendonfem.files.case_file import shipped_cases
from tendonfem.runtime.errors import ConvergenceError, TendonfemWarning

LEE_KANG = shipped_cases()["lee-kang"].read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved():
    return json.loads(Path("results/results.json").read_text(encoding="utf-8"))


def test_new_then_run(capsys):
    assert main(["new"]) == 0
    assert "parametric" in capsys.readouterr().out
    assert main(["new", "lee-kang"]) == 0
    assert main(["new", "lee-kang"]) == 2
    assert main(["run", "lee-kang.toml", "--model", "beam", "--no-pictures"]) == 0
    result = saved()
    assert (result["format"], result["failed"], result["input"]["steel"]["poisson"]) == (
        1,
        False,
        0.3,
    )
    assert [stage["broken"] for stage in result["stages"]] == [0, 1, 2, 3, 4, 5]
    assert {"damage", "force_kN", "deflection_mm", "frequencies_Hz"} <= result["stages"][0].keys()
    assert {path.name for path in Path("results").iterdir()} == {
        "results.json",
        "fields.npz",
        ".saved.json",
    }


@pytest.mark.parametrize(
    ("old", "new", "field", "fix"),
    [
        ('"10 m"', "10", "tendon.length", "no unit"),
        ('"10 m"', '"10 kg"', "tendon.length", "does not convert"),
        ('"10 m"', '"10,000 mm"', "tendon.length", "could be"),
        ("duct_diameter", "duct_diamter", "tendon.duct_diamter", "'duct_diameter'"),
        ('"17.5 mm"', '"12 mm"', "tendon.pitch", "overlap"),
        ('"58 mm"', '"45 mm"', "tendon.duct_diameter", "outside the duct"),
        ("strands = 7", 'positions = [["0 m", "0 m"], ["5 mm", "0 m"]]', "positions", "overlap"),
        ("strands = 7", "strands = 62", "tendon.strands", "61"),
        ('"4.85 m"', '"9.9 m"', "void.length", "past the tendon's end"),
        ("[2, 3, 4, 5, 6]", "[2, 8]", "damage.breaks", "no strand 8"),
        ("[2, 3, 4, 5, 6]", "[2, 2]", "damage.breaks", "twice"),
        ("stressing = 0.7", "stressing = 0.95", "tendon.stressing", "past yield"),
        ("stressing = 0.7", "stressing = 70", "tendon.stressing", '"70 %"'),
        ("stressing = 0.7", "stressing = nan", "tendon.stressing", "0.7"),
        ('"none"', '"none"\n[mesh]\nstrand_size = "0.1 mm"', "mesh", "GB"),
        ('"none"', '"never"', "analysis.rupture", "'mean'"),
        ("stressing = 0.7", "stressing = 0,7", "line 10", "decimal point"),
    ],
)  # fmt: skip
def test_bad_input_exits_2_and_names_the_field(capsys, old, new, field, fix):
    Path("mine.toml").write_text(LEE_KANG.replace(old, new), encoding="utf-8")
    assert main(["run", "mine.toml"]) == 2
    message = capsys.readouterr().err
    assert all(part in message for part in ("mine.toml", field, fix))
    assert not Path("results/results.json").exists()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (LEE_KANG, "utf-16"),
        (LEE_KANG, "cp1252"),
        (LEE_KANG.replace("strands = 7", 'strands = "7"'), "utf-8"),
        (LEE_KANG.replace("\n", "\r\n"), "utf-8-sig"),
        (LEE_KANG.replace(" ", "\u00a0"), "utf-8"),
        (LEE_KANG.replace("[tendon]", "[TENDON]").replace("4.85 m", "4,85 M"), "utf-8"),
    ],
)
def test_a_case_as_people_save_it(text, encoding):
    Path("mine.toml").write_bytes(text.encode(encoding))
    assert load_case("mine.toml") == load_case("lee-kang")


def test_a_guessed_code_page_is_named():
    Path("mine.toml").write_bytes(LEE_KANG.replace("Lee-Kang tendon", "Brücke").encode("cp1252"))
    with pytest.warns(TendonfemWarning, match="Windows-1252"):
        assert load_case("mine.toml").title == "Brücke"


def test_no_convergence_saves_the_stages_before_and_exits_3(monkeypatch, capsys):
    solve = States._solve

    def stubborn(self, broken, releasing):
        if len(broken) == 3:
            raise ConvergenceError("no equilibrium")
        return solve(self, broken, releasing)

    monkeypatch.setattr(States, "_solve", stubborn)
    assert main(["run", "lee-kang", "--model", "beam", "--no-pictures"]) == 3
    assert "stage 3 did not converge" in capsys.readouterr().err
    assert (len(saved()["stages"]), saved()["converged"], saved()["failed"]) == (3, False, None)


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_help_loads_nothing_heavy():
    done = run_python(
        "import sys, atexit\n"
        "atexit.register(lambda: print({'numpy', 'pydantic', 'rich'} & set(sys.modules)))\n"
        "from tendonfem.cli.main import main; main(['--help'])"
    )
    assert done.stdout.endswith("set()\n")


@pytest.mark.parametrize(("model", "status"), [("beam", 0), ("mixed", 3)])
def test_only_solids_need_gmsh(model, status):
    done = run_python(
        "import sys; sys.modules['gmsh'] = None\n"
        "from tendonfem.cli.main import main\n"
        f"sys.exit(main(['run', 'lee-kang', '--model', '{model}', '--no-pictures']))"
    )
    assert done.returncode == status
    assert ("gmsh" in done.stderr) == bool(status)
    assert "Traceback" not in done.stderr
