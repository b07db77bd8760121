"""The columns of an inspection sheet: their names, other wordings, and keys in a case."""

from tendonfem.files.tables.columns import Column

LONGEST_TENDON = 500.0


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


_OF_STRANDS = ("strands", "strand", "ea", "each", "nos")

COLUMNS = (
    Column("tendon", "text", aliases=_names("name, id, tendon id, tendon name"), required=True),
    Column("span", "text"),
    Column(
        "length", "quantity", "m", _names("tendon length, free length"),
        required=True, largest=LONGEST_TENDON,
    ),
    Column(
        "whole length", "quantity", "m",
        _names("total length, overall length, full length, total tendon length"),
        largest=LONGEST_TENDON,
    ),
    Column(
        "strands", "count",
        aliases=_names("number of strands, strand count, total strands, strands per tendon"),
        required=True, suffixes=_OF_STRANDS,
    ),
    Column(
        "duct diameter", "quantity", "m",
        _names("duct, duct inner diameter, duct id, duct bore, duct size"), required=True,
    ),
    # Before the other forces, since "measured" is a word that loose matching leaves out.
    Column(
        "measured force", "quantity", "N",
        _names(
            "force measured, measured tendon force, tendon force measured, meas force, "
            "measured effective force, measured prestress force, measured tension, "
            "present force, current force, residual force, lift-off force"
        ),
        largest=20e6,
    ),
    # Every row needs this or one of the three forces.
    Column(
        "stressing", "ratio",
        aliases=_names("stressing level, stress level, stress ratio, stressing ratio"),
        suffixes=("fpu", "fpk", "guts", "muts", "uts"), needed_without=("measured force",),
    ),
    Column(
        "effective force", "quantity", "N",
        _names("force, tendon force, intact force, prestress force, force after losses"),
        largest=20e6, instead_of="stressing",
    ),
    Column(
        "jacking force", "quantity", "N",
        _names("jack force, jacking load, stressing force, initial force"),
        largest=20e6, instead_of="stressing",
    ),
    Column(
        "void start", "quantity", "m", _names("void position, void location, distance to void"),
        required=True, largest=LONGEST_TENDON,
    ),
    Column("void length", "quantity", "m", required=True, largest=20.0),
    Column(
        "corroded strands", "count", aliases=_names("corroded, strands with corrosion"),
        required=True, suffixes=_OF_STRANDS,
    ),
    Column(
        "corrosion degree", "ratio",
        aliases=_names("degree, corrosion, section loss, maximum section loss, area loss"),
        suffixes=("loss",),
    ),
    Column(
        "pit depth", "quantity", "m",
        _names("deepest pit, deepest pit depth, maximum pit depth, pitting depth"),
    ),
    Column(
        "broken strands", "count",
        aliases=_names("broken, fractured strands, ruptured strands, strand breaks"),
        required=True, suffixes=_OF_STRANDS,
    ),
    Column(
        "broken wires", "count", aliases=_names("fractured wires, ruptured wires, wire breaks"),
        suffixes=("wires", "wire", "ea", "each", "nos"),
    ),
    Column("corrosion rate", "quantity", "m/year", _names("pitting rate, pit growth rate")),
    Column("years corroding", "quantity", "year", ("years of corrosion",), unit_optional=True),
    Column("grade", "text", aliases=_names("strand grade, steel grade")),
    Column(
        "strand diameter", "quantity", "m", ("strand size",), largest=0.025, bare_units=("in", "mm")
    ),
    Column("strand area", "quantity", "m^2", ("area per strand",)),
    Column("yield stress", "quantity", "Pa", _names("yield strength, fpy"), largest=2.5e9),
    Column(
        "ultimate stress", "quantity", "Pa",
        _names("ultimate strength, tensile strength, fpu, fpk"), largest=2.5e9,
    ),
    Column("ultimate strain", "ratio", aliases=("rupture strain",)),
    Column("pitch", "quantity", "m", ("strand pitch",)),
    Column("transfer length", "quantity", "m", largest=5.0),
    Column(
        "inspected", "text",
        aliases=_names("date, inspection date, date inspected, inspected on, date of inspection"),
        is_date=True,
    ),
    Column("note", "text", aliases=_names("notes, comment, comments, remark, remarks")),
)  # fmt: skip

KEY_OF = {
    "length": "tendon.length",
    "strands": "tendon.strands",
    "duct diameter": "tendon.duct_diameter",
    "stressing": "tendon.stressing",
    "pitch": "tendon.pitch",
    "void start": "void.start",
    "void length": "void.length",
    "transfer length": "void.transfer_length",
    "corrosion degree": "damage.degree",
    "pit depth": "damage.pit_depth",
    "grade": "steel.grade",
    "strand diameter": "steel.nominal_diameter",
    "strand area": "steel.area",
    "yield stress": "steel.yield_stress",
    "ultimate stress": "steel.ultimate_stress",
    "ultimate strain": "steel.ultimate_strain",
}
