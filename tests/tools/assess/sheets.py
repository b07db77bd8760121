"""Made-up inspection sheets, written from dictionaries."""

import csv

import numpy as np

import tendonfem

USUAL = {
    "length [m]": 20, "strands": 19, "duct diameter [mm]": 98, "stressing [%]": 55,
    "void start [m]": 0, "void length [m]": 0.3, "corroded strands": 0, "broken strands": 0,
}  # fmt: skip
DEGREE, PIT, RATE = "corrosion degree [%]", "pit depth [mm]", "corrosion rate [mm/year]"
CORRODED, BROKEN, STRESS = "corroded strands", "broken strands", "stressing [%]"
START, MEASURED = "void start [m]", "measured force [kN]"
DUCT_MM = {7: 58, 12: 80, 15: 90, 19: 95, 22: 105, 27: 120, 31: 130}


def sheet(folder, rows):
    """A row's key is its tendon's name, unless it has a `tendon`. None leaves a column out."""
    lines = [{"tendon": name} | USUAL | row for name, row in rows.items()]
    columns = {key: None for line in lines for key in line if line[key] is not None}
    with open(folder / "sheet.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(columns), extrasaction="ignore")
        writer.writeheader()
        writer.writerows(lines)
    return folder / "sheet.csv"


def assessed(folder, rows, model="axial", **options):
    result = tendonfem.assess(sheet(folder, rows), model, workers=1, **options)
    assert not result.problems
    return {tendon.name: tendon for tendon in result.tendons}


def realistic_row(seed, deepest_pit=1.3):
    """Up to a fifth of its strands are broken, and any number are pitted."""
    rng = np.random.default_rng(seed)
    strands, length = int(rng.choice(list(DUCT_MM))), round(rng.uniform(6, 40), 1)
    corroded = int(rng.integers(1, strands + 1))
    return {
        "length [m]": length,
        "strands": strands,
        "duct diameter [mm]": DUCT_MM[strands],
        STRESS: int(rng.integers(50, 76)),
        START: round(rng.choice([0, rng.uniform(0, length - 2)]), 2),
        "void length [m]": round(np.exp(rng.uniform(np.log(0.05), np.log(1.5))), 2),
        CORRODED: corroded,
        PIT: round(rng.uniform(0.05, deepest_pit), 2),
        BROKEN: int(rng.integers(0, min(corroded, strands // 5) + 1)),
    }
