"""Made-up sheets, written in random styles, give the same tendons or say why not."""

import random

import pytest

from tendonfem.tools.assess.inspection import read_inspection
from tests.files.workbooks import Formatted, write_table

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")
WORDINGS = {
    "name": ["tendon", "Tendon No.", "ID"],
    "length": ["length", "Free length", "TENDON LENGTH"],
    "strands": ["strands", "No. of strands", "Strand count"],
    "duct": ["duct diameter", "Duct ID", "Duct dia."],
    "stressing": ["stressing", "Stress level"],
    "start": ["void start", "Void position"],
    "void": ["void length", "Length of void"],
    "corroded": ["corroded strands", "No. corroded"],
    "loss": ["corrosion degree", "Section loss"],
    "broken": ["broken strands", "Strands broken", "# broken"],
}
METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
LENGTHS, RATIOS = ("length", "duct", "start", "void"), ("stressing", "loss")
EIGHTH_INCH = 0.0254 / 8
NONSENSE = ["?", "see note", "5-10", "<2", "#REF!", "=B2*2"]


def random_tendon(draw):
    """Lengths are whole eighths of an inch, so that a tape's fractions are exact."""
    return {
        "length": draw.randint(2500, 9000) * EIGHTH_INCH,
        "strands": draw.choice([7, 12, 19]),
        "duct": draw.randint(30, 40) * EIGHTH_INCH,
        "stressing": draw.randint(50, 75) / 100,
        "start": draw.randint(1, 1000) * EIGHTH_INCH,
        "void": draw.randint(20, 600) * EIGHTH_INCH,
        "corroded": draw.randint(2, 7),
        "loss": draw.randint(2, 30) / 100,
        "broken": draw.randint(0, 2),
    }


def as_read(tendon):
    case = tendon.case
    return {
        "length": case.tendon.length,
        "strands": case.strand_count,
        "duct": case.tendon.duct_diameter,
        "stressing": case.tendon.stressing,
        "start": case.void.start,
        "void": case.void.length,
        "corroded": len(case.damage.corroded),
        "loss": case.damage.degree[0],
        "broken": len(case.damage.breaks),
    }


def written(draw, key, value, unit, mark):
    """One cell under a header in `unit`. `mark` is None in a workbook, which stores numbers."""

    def typed(number):
        return f"{number:.10g}".replace(".", mark or ".")

    if key in RATIOS:
        shown = f"{typed(100 * value)}%"
        return draw.choice([round(100 * value), shown, Formatted(value, "0%", shown)])
    if key not in LENGTHS:
        return value
    other = draw.choice(list(METRES))
    feet, eighths = divmod(round(value / EIGHTH_INCH), 96)
    in_other = f"{typed(value / METRES[other])} {other}"
    plain = typed(value / METRES[unit]) if mark else value / METRES[unit]
    return draw.choice([
        plain,
        plain,
        in_other,
        Formatted(value / METRES[other], f'0.0" {other}"', in_other),
        f"{feet}'-{eighths // 8} {eighths % 8}/8\"",
    ])  # fmt: skip


def add_table(draw, tendons, rows, layout, mark):
    """Append a table in a style of its own. Returns the names of the tendons that it spoils."""
    keys = draw.sample(list(WORDINGS), len(WORDINGS))
    units = {key: draw.choice(list(METRES)) for key in LENGTHS} | dict.fromkeys(RATIOS, "%")
    names = [draw.choice(WORDINGS[key]) for key in keys]
    if draw.random() < 0.5:
        rows += [[*names, "Weather"], [*(units.get(key, "") for key in keys), ""]]
    else:
        form = draw.choice(["{} [{}]", "{} ({})", "{}, {}", "{}\n({})"])
        pairs = zip(names, keys, strict=True)
        rows.append([*(form.format(n, units[k]) if k in units else n for n, k in pairs), "Weather"])
    spoilt = set()
    for tendon in tendons:
        rows += [[]] * (draw.random() < 0.1)
        cells = [written(draw, key, tendon[key], units.get(key), mark) for key in keys]
        if draw.random() < 0.05:
            cells[keys.index(draw.choice(LENGTHS))] = draw.choice(NONSENSE)
            spoilt.add(tendon["name"])
        rows.append([*cells, "dry"])
    if mark is None and len({tendon["strands"] for tendon in tendons}) == 1:
        column = keys.index("strands")
        filled = [n for n, row in enumerate(rows, 1) if row[-1:] == ["dry"]][-len(tendons) :]
        for number in filled[1:]:
            rows[number - 1][column] = ""
        letter = chr(ord("A") + column)
        layout["merged"].append(f"{letter}{filled[0]}:{letter}{filled[-1]}")
    return spoilt


def rewritten_sheet(draw, folder):
    suffix = draw.choice([".csv", ".csv", ".xlsx", ".xls", ".ods"])
    mark = draw.choice(".,") if suffix == ".csv" else None
    layout = {"merged": [], "delimiter": draw.choice(",;\t")}
    rows, tendons, spoilt = [], [], set()
    for _ in range(draw.randint(1, 2)):
        rows += draw.choice([[], [["Made-up bridge"]], [["Span", 3], ["Made-up bridge"], []]]) * (
            not rows
        )
        table = [random_tendon(draw) | {"name": f"W{len(tendons) + n}"} for n in range(3)]
        if draw.random() < 0.5:
            table = [tendon | {"strands": 12} for tendon in table]
        spoilt |= add_table(draw, table, rows, layout, mark)
        tendons += table
        rows += draw.choice([[], [[]], [["Total", 3]], [[], ["Checked on site"]]])
    return write_table(folder / f"sheet{suffix}", rows, **layout), tendons, spoilt


def test_a_rewritten_sheet_gives_its_tendons_or_names_the_cause(tmp_path):
    draw, good, read = random.Random(12), 0, 0
    for _ in range(100):
        path, tendons, spoilt = rewritten_sheet(draw, tmp_path)
        inspection = read_inspection(path)
        found = {tendon.name: as_read(tendon) for tendon in inspection.tendons}
        refused = {name: message for _, name, message in inspection.refused}
        assert len(found) + len(refused) == len(tendons)
        for tendon in tendons:
            name = tendon.pop("name")
            if name in found:
                assert name not in spoilt and found[name] == pytest.approx(tendon, rel=1e-8)
            else:
                assert ", column " in refused[name]
                assert name in spoilt or "could be" in refused[name]
        good, read = good + len(tendons) - len(spoilt), read + len(found)
    assert read >= 0.9 * good
