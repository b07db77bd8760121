import pint
import pytest

from tendonfem.case.units import EVERYDAY_FACTORS, parse_quantity, parse_ratio


@pytest.mark.parametrize(
    ("text", "si_unit", "expected"),
    [  # conversion factors: NIST Special Publication 811, appendix B
        ("33 ft", "m", 10.0584),
        ("32 ft 9.7 in", "m", 9.99998),
        ("46′ 1½″", "m", 14.0589),
        ("3 3/4 in.", "m", 0.09525),
        ("14 020,8 mm", "m", 14.0208),
        ("1.500 m", "m", 1.5),
        ("0.217 sq. in.", "m^2", 0.217 * 6.4516e-4),
        ("0.05 MM/YEAR", "m/year", 5e-5),
        ("290 KIPS", "N", 290 * 4448.222),
        ("1.2 MN", "N", 1.2e6),
        ("17,5 MM", "m", 0.0175),
        ("270 ksi", "Pa", 270 * 6.894757e6),
        ("1860 mpa", "Pa", 1.86e9),
        ("140 mm²", "m^2", 140e-6),
        ("140 mm2", "m^2", 140e-6),
        ("140 ㎟", "m^2", 140e-6),
        ("12.7 ㎜", "m", 0.0127),
        ("1860 ㎫", "Pa", 1.86e9),
        ("20 mils", "m", 0.508e-3),
        ("1 MIL", "m", 25.4e-6),
        ("150 pcf", "kg/m^3", 150 * 16.01846),
        ("7850 kg m⁻³", "kg/m^3", 7850),
        ("250 kNm2", "N*m^2", 250e3),
        ("250 kN·m²", "N*m^2", 250e3),
        ("2.5e11 Nmm²", "N*m^2", 250e3),
        ("0.031 tonne/m", "kg/m", 31),
        ("1 short_ton/m", "kg/m", 907.1847),
        ("1 long_ton/m", "kg/m", 1016.047),
        ("1 tf", "N", 9806.65),
        ("1 short_ton_force", "N", 8896.443),
        ("0.1 mm/year", "m/year", 1e-4),
        ("0.1 mm/yr", "m/year", 1e-4),
        ("4 mpy", "m/year", 101.6e-6),
        ("50 µm/a", "m/year", 50e-6),
        ("6.283185 rad/s", "Hz", 1),
        ("360 deg/s", "Hz", 1),
        ("120 rpm", "Hz", 2),
        ("120 cpm", "Hz", 2),
        ("3 cycle/s", "Hz", 3),
        ("3 cps", "Hz", 3),
        ("120 1/min", "Hz", 2),
    ],
)
def test_quantities_convert_to_si(text, si_unit, expected):
    assert parse_quantity(text, si_unit, "") == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (10, "has no unit"),
        ("10 kg", "does not convert"),
        ("1,500 mm", "could be 1500 or 1.500"),
        (f"10 {'m' * 58}!", "is not a unit"),
        (f"10 {'m' * 500}!", "is not a unit"),
    ],
)
def test_bad_lengths_are_refused(given, message):
    with pytest.raises(ValueError, match=message):
        parse_quantity(given, "m", "10 m")


@pytest.mark.parametrize("unit", ["ton/m", "Tons/m", "MT/m"])
def test_a_ton_is_not_guessed(unit):
    with pytest.raises(ValueError, match=r"ambiguous; write tonne .* short_ton"):
        parse_quantity(f"0.031 {unit}", "kg/m", "31 kg/m")


def test_an_angle_is_no_plain_number():
    with pytest.raises(ValueError, match="does not convert"):
        parse_quantity("2 m*turn", "m", "10 m")


def test_a_ratio_may_be_a_percentage():
    assert parse_ratio("70 %") == parse_ratio(0.7) == 0.7


@pytest.mark.parametrize(("units", "factor"), EVERYDAY_FACTORS.items())
def test_everyday_factors_are_those_of_pint(units, factor):
    assert pint.Quantity(1, units[0]).to(units[1]).magnitude == pytest.approx(factor, rel=1e-12)
