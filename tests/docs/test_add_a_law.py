"""The steps of `how-to/corrosion-law.md` work on today's source."""

import re
import textwrap
from pathlib import Path

import pytest

import tendonfem
from tendonfem.case import condition
from tests.docs.pages import DOCS, ROOT, code_blocks, tables

PAGE = DOCS / "how-to/corrosion-law.md"


def test_the_new_branch_gives_the_strains_of_the_first_example():
    (branch,) = (text for _, text in code_blocks(PAGE) if text.startswith("# tendonfem/"))
    source, anchor = Path(condition.__file__).read_text("utf-8"), "        elif takes_area("
    changed = {"__name__": condition.__name__}
    exec(source.replace(anchor, textwrap.indent(branch, 8 * " ") + anchor), changed)
    case = tendonfem.load_case("lee-kang")
    damage = case.damage.model_copy(
        update={"law": "halving", "corroded": (1, 7), "degree": (0.04, 0.08)}
    )
    strains = changed["condition_of"](damage, case.steel, case.curve, 7).bar_steps(case.curve)[1]
    assert strains[[0, 1, 6], -1] == pytest.approx([0.0345, 0.06, 0.02175], abs=1e-5)


def test_the_places_to_change_exist():
    (rows,) = (rows for header, *rows in tables(PAGE) if header[0] == "Place")
    for place, _ in rows:
        name, file = re.findall("`(.+?)`", place)[:2]
        assert re.search(rf"\b{name}\b", (ROOT / file).read_text("utf-8")), place
