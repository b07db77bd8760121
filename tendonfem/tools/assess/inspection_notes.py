"""What a reader of an inspection sheet's result must know about values that were assumed."""

import re
import unicodedata
from collections.abc import Iterator

from tendonfem.case.steel import Steel
from tendonfem.case.tendon_tables import Grout
from tendonfem.files.tables.cells import is_blank
from tendonfem.files.tables.sheet import Sheet

_STEEL, _GROUT = Steel.model_fields, Grout.model_fields
_FROM_GRADE = ("grade",)
_OF_STEEL = ("strand area", "yield stress", "ultimate stress", "ultimate strain")
_LEAST_VISIBLE_DEGREE = 0.005  # below it, fractions were likely typed under a header in %
# A sign in a header that it is about a value; the columns that would give it; what is used instead.
_ASSUMED = (
    (
        r"area|\baps?\b|(mm|cm|in)\^?2|sq\b|strand.*(size|dia|type)|(size|dia|type).*strand",
        ("strand area", "strand diameter", *_FROM_GRADE),
        f"a strand area of {_STEEL['area'].default * 1e6:g} mm²",
    ),
    (
        r"yield|proof|\bfp?y|fp0",
        ("yield stress", *_FROM_GRADE),
        f"a yield stress of {_STEEL['yield_stress'].default / 1e6:g} MPa",
    ),
    (
        r"^(?!.*(grout|concrete|yield|proof|modul))"
        r".*(strength|grade|steel|breaking|uts\b|\bfp?u|fpk|mpa|ksi)",
        ("ultimate stress", *_FROM_GRADE),
        f"an ultimate stress of {_STEEL['ultimate_stress'].default / 1e6:g} MPa",
    ),
    (
        r"strain|elongation|ductil|\bagt",
        ("ultimate strain", *_FROM_GRADE),
        "a rupture strain of 3.5% (6% with --basis paper)",
    ),
    (
        r"meas.*(force|tension|load)|(force|tension|load).*meas",
        ("measured force",),
        "no measured force",
    ),
    (
        r"transfer|transmission|development|bond|anchor.*length",
        ("transfer length",),
        "no transfer length (22 bar diameters with --basis paper)",
    ),
    (r"pitch|spacing", ("pitch",), "a pitch of 17.5 mm, or what fits the strand and the duct"),
    (r"wire", ("broken wires",), "no broken wires"),
    (
        r"(total|whole|overall|full|developed).*len|len.*(total|overall)|deviator",
        ("whole length",),
        "a free length that is fixed at both ends",
    ),
    (
        r"\brate\b|/ ?y|mpy|year|\bage\b",
        ("corrosion rate", "years corroding"),
        "no rate of corrosion",
    ),
    (
        r"^(?!.*grout).*(modul|young|\bep\b|gpa)",
        _FROM_GRADE,
        f"a steel modulus of {_STEEL['modulus'].default / 1e9:g} GPa",
    ),
    (r"grout.*modul", (), f"a grout modulus of {_GROUT['modulus'].default / 1e9:g} GPa"),
    (r"grout.*dens", (), f"a grout density of {_GROUT['density'].default:g} kg/m³"),
)


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, str) and is_blank(value))


def assumption_notes(sheet: Sheet) -> Iterator[str]:
    said: set[str] = set()
    headers = {h: unicodedata.normalize("NFKC", h[:100]).casefold() for h in sheet.unused}
    for sign, columns, used in _ASSUMED:
        about = [repr(header) for header, plain in headers.items() if re.search(sign, plain)]
        lacking = [row for row in sheet.rows if all(_is_empty(row[name]) for name in columns)]
        if about and lacking:
            fix = f"; to give the value, name a column {' or '.join(map(repr, columns))}"
            yield (
                f"{sheet.path}: {', '.join(about[:5])} is not used, so the assessment assumes "
                f"{used}{fix if columns else ''}"
            )
        elif set(columns) & set(_OF_STEEL) and 0 < len(lacking) < len(sheet.rows):
            # Saved as CSV, a merged cell is left in its first row.
            given = [sheet.found[name][1] for name in columns if name in sheet.found]
            if given[0] not in said:
                said.add(given[0])
                rows = ", ".join(str(row.number) for row in lacking[:20])
                yield (
                    f"{sheet.path}: {given[0]!r} is empty in {len(lacking)} of the rows ({rows}), "
                    f"so there the assessment assumes {used}; fill it in"
                )
    degrees = [row["corrosion degree"] for row in sheet.rows if row["corrosion degree"]]
    if degrees and max(degrees) < _LEAST_VISIBLE_DEGREE:
        yield (
            f"{sheet.path}: {sheet.found['corrosion degree'][1]!r} is at most "
            f"{100 * max(degrees):.3g}%; if {1e4 * max(degrees):.3g}% is meant, correct the column"
        )
    if "jacking force" in sheet.found:
        yield (
            f"{sheet.path}: {sheet.found['jacking force'][1]!r} is used as the intact tendon's "
            "force, but a jacking force is not the force after losses. Forces and frequencies come "
            "out too high, and margins too low; give 'effective force' or 'stressing' if known"
        )
