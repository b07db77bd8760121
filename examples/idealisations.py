"""What each idealisation of supports and bond is worth, in critical breaks.

The tendon is the shipped `box-girder`, with balanced breaks. Rows without deviators are its middle
free length alone. The counts are without corrosion, then with every strand at a degree of 5.5%.
"""

import tendonfem

box = tendonfem.load_case("box-girder").replace(analysis={"modes": 0})
order = box.break_order("balanced")
box = box.replace(damage={"breaks": order, "corroded": order, "degree": 0, "law": "vecino"})
alone = box.replace(deviator=None, tendon={"length": "14 m"}, void={"start": "5 m"})


def with_friction(friction):
    return box.replace(
        deviator=[table | {"friction": friction} for table in box.resolved()["deviator"]]
    )


def with_bond(case, megapascals):
    return case.replace(bond={"stress": f"{megapascals} MPa"})


cases = {
    "One free length, with the added transfer length": alone,
    "Fixed deviators": with_friction("fixed"),
    "Deviators with friction 0.14": box,
    "Deviators without friction": with_friction(0),
    **{f"One free length, bond of {stress} MPa": with_bond(alone, stress) for stress in (2, 3, 6)},
    "One free length, perfect bond and no transfer length": alone.replace(
        void={"transfer_length": "0 mm"}
    ),
    "One free length, bond of 3 MPa, void of zero length": with_bond(alone, 3).replace(
        void={"length": "0 mm"}
    ),
    "Deviators with friction 0.14, bond of 3 MPa": with_bond(box, 3),
}
for label, case in cases.items():
    sound, corroded = (
        tendonfem.run(case.replace(damage={"degree": degree})).breaks_to_failure
        for degree in (0, 0.055)
    )
    print(f"| {label} | {sound} | {corroded} |", flush=True)
