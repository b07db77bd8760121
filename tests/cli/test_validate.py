"""What `validate` prints."""

from dataclasses import replace

import pytest

import tendonfem
from tendonfem.cli.main import main


@pytest.fixture(scope="module")
def validation():
    result = tendonfem.validate("beam")
    first, *others = result.comparisons
    return replace(result, comparisons=(replace(first, ours=2 * first.ours), *others))


@pytest.mark.parametrize("in_full", [False, True])
def test_the_summary_fits_a_screen_and_hides_no_miss(
    validation, in_full, monkeypatch, tmp_path, capsys
):
    monkeypatch.setattr("tendonfem.api.validate.validate", lambda *_, **__: validation)
    assert main(["validate", "--no-pictures", "--out", str(tmp_path), *["--all"] * in_full]) == 1
    lines = capsys.readouterr().out.splitlines()
    verdicts = [row.verdict for row in validation.comparisons]
    assert verdicts.count("FAILED") == 1 <= verdicts.count("gap")
    for verdict in ("FAILED", "gap", "ok"):
        expected = verdicts.count(verdict) if in_full or verdict != "ok" else 0
        assert sum(line.endswith(f"  {verdict}") for line in lines) == expected
    assert in_full or len(lines) <= 28
