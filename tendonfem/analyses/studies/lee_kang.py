"""Reference values for the Lee-Kang tendon. Rows run from 0 to 5 broken strands.

None of them is a measurement: Lee and Kang's are published only as plots.
"""

from typing import NamedTuple


class Reference(NamedTuple):
    source: str
    force_kN: tuple[float, ...]
    frequencies_Hz: tuple[tuple[float, ...], ...] = ()
    deflection_mm: tuple[float, ...] = ()
    strain_percent: tuple[float, ...] = ()
    """Of the whole strands in the void."""


CALCULIX = Reference(
    "CalculiX 2.20, quadratic solids, true stress",
    (1303.3, 1285.8, 1218.8, 983.8, 744.1, 500.1),
    (
        (17.82, 35.08, 54.07, 71.41),
        (17.73, 34.85, 53.73, 70.96),
        (17.31, 33.97, 52.41, 69.23),
        (15.65, 30.68, 47.48, 62.77),
        (13.73, 26.90, 41.79, 55.40),
        (11.42, 22.39, 34.98, 46.68),
    ),
    (0, 2.2, 5.6, 8.2, 9.6, 8.4),
)
OPENSEES = Reference(
    "OpenSeesPy 3.8, fibre beams, engineering stress",
    (1303.3, 1286.5, 1234.7, 1010.6, 776.0, 530.4),
    (
        (17.82, 35.07, 54.02, 71.32),
        (17.71, 34.85, 53.69, 70.84),
        (17.36, 34.16, 52.61, 69.46),
        (15.78, 31.04, 47.91, 63.31),
        (13.92, 27.40, 42.42, 56.16),
        (11.64, 22.95, 35.72, 47.52),
    ),
)
OPENSEES_SMALL_PLASTIC = Reference(
    "OpenSeesPy 3.8, small displacements, plastic", (1303.3, 1252, 1020, 807, 630, 498)
)
OPENSEES_SMALL_ELASTIC = Reference(
    "OpenSeesPy 3.8, small displacements, elastic", (1303.3, 1280, 1215, 1096, 1015, 982)
)
OPENSEES_SMALL_DEFLECTION_MM = 1160  # plastic steel, 5 broken

# By bond stress in MPa, with the true 300 mm void and the engineering curve. The model has no
# bending, and its grout carries no tension. The intact values are p·N·A·fpu and p·fpu/E.
FRICTIONAL_BOND = {
    3: Reference(
        "a separate axial model",
        (1303.4, 1261.6, 1209.9, 1013.8, 781.9, 531.8),
        strain_percent=(0.68, 0.77, 0.88, 2.73, 4.60, 5.98),
    ),
    6: Reference(
        "a separate axial model",
        (1303.4, 1277.7, 1234.9, 1023.5, 793.7, 543.7),
        strain_percent=(0.68, 0.78, 1.05, 3.37, 5.62, 7.53),
    ),
}

PAPER = "the text of Vecino, Renedo, García-Palacios and Díaz"
PAPER_LARGEST_DEFLECTION_MM = 14
PAPER_SMALL_DEFLECTION_MM = 1000
PAPER_TENTH_FREQUENCY_HZ = 186
PAPER_TENTH_FALL_HZ = {0.1: 2, 0.3: 9}
PAPER_SEVENTH_FALL_PERCENT = {0.1: 0.79}
PAPER_LARGEST_FALL_PERCENT = {0.3: 5}
# The text says that the force does not strongly depend on large displacements. The number is ours.
STRONG_DEPENDENCE_PERCENT = 10
# The paper gives no break order. This one meets that statement, and its "almost 1 m".
INFERRED_ORDER = (2, 5, 3, 6, 4)
