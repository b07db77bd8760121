"""Wire rupture in a wire-wound tank, after O'Flaherty, Lambert, Mangat and Starinieri (2017)."""

import math

from tendonfem.materials import bond
from tendonfem.tools.tank import wire as tank_wire
from tendonfem.tools.tank.case import Tank, TankCase
from tendonfem.tools.tank.result import TankResult
from tendonfem.tools.tank.zone import Zone, rupture_zone


def analyse_tank(case: TankCase) -> TankResult:
    tank = case.tank
    force = tank.prestress * math.pi * tank.wire_diameter**2 / 4
    tensile_strength = tank.gunite_tensile_strength or _tabulated_tensile_strength(tank)
    design_strength = bond.design_tensile_strength(
        tensile_strength, tank.long_term_factor, tank.safety_factor
    )
    bond_factor = tank.bond_factor or tank_wire.bond_factor(tank.corrosion)
    bond_stress = bond.bond_stress(bond_factor, tank.bond_condition, design_strength)
    length = bond.transmission_length(
        tank.wire_diameter, tank.prestress, bond_stress, bond.ROUND_WIRE_SHAPE_FACTOR
    )
    friction_loss = None
    if tank.wall_radius is not None:
        friction_loss = force * (1 - math.exp(-tank.friction * length / tank.wall_radius))  # Eq. 11
    zone = rupture_zone(tank, tank.prestress, tank.formula)
    loss = tank_wire.tolerable_diameter_loss(tank.wire_diameter, tank.prestress, tank.wire_strength)
    present_loss = tank_wire.diameter_loss(tank.wire_diameter, tank.corrosion)

    return TankResult(
        case=case,
        wire_force=force,
        tensile_strength=tensile_strength,
        design_tensile_strength=design_strength,
        bond_factor=bond_factor,
        bond_stress=bond_stress,
        transmission_length=length,
        friction_loss=friction_loss,
        zone_area=zone.area,
        neighbours=zone.neighbours,
        zone_diameter=zone.diameter,
        required_cover=zone.cover,
        overlap_area=zone.overlap_area,
        equivalent_overlap_area=zone.equivalent_overlap_area,
        added_stress=zone.added_stress,
        double_rupture_stress=zone.double_rupture_stress,
        breaking_diameter=tank.wire_diameter - loss,
        tolerable_diameter_loss=loss,
        diameter_loss=present_loss,
        breaking_prestress=tank_wire.breaking_prestress(
            tank.wire_diameter, present_loss, tank.wire_strength
        ),
        warnings=[*_range_warnings(tank), *_method_warnings(tank, zone, length)],
    )


def _tabulated_tensile_strength(tank: Tank) -> float:
    # Like the paper, enter Table 3.1 of EN 1992-1-1 with the gunite's grade; it has one decimal.
    return round(bond.mean_tensile_strength(tank.gunite_strength), -5)


def _range_warnings(tank: Tank) -> list[str]:
    ranges = (
        ("wire_diameter", tank.wire_diameter * 1e3, 5, 5.4, "mm", "the paper's wires"),
        ("prestress", tank.prestress / 1e6, 236, 1140, "MPa", "the bond tests"),
        ("gunite_strength", tank.gunite_strength / 1e6, 30, 35, "MPa", "the paper's gunite"),
        ("corrosion", tank.corrosion * 100, 0, tank_wire.TESTED_CORROSION * 100, "%", "the tests"),
    )
    return [
        f"{key} {value:g} {unit} is outside {low:g} to {high:g} {unit}, the range of {source}"
        for key, value, low, high, unit, source in ranges
        if not low <= round(value, 6) <= high
    ]


def _method_warnings(tank: Tank, zone: Zone, transmission_length: float) -> list[str]:
    found = []
    if tank.formula == "printed":
        corrected = rupture_zone(tank, tank.prestress, "corrected").cover
        found.append(
            "the printed formula understates the cover; the corrected one needs "
            f"{corrected * 1e3:.2f} mm"
        )
    if zone.neighbours < 1:
        found.append(
            "the zone of one rupture holds less than one neighbouring wire, which the paper does "
            "not cover; the stress after two ruptures counts no steel in the overlap"
        )
    if tank.prestress >= tank.wire_strength * (1 - tank.corrosion):
        found.append(f"a wire with {tank.corrosion:.0%} corrosion has already broken at this force")
    if tank.wall_radius is not None and transmission_length > math.pi * tank.wall_radius:
        found.append("the transmission length is more than half the wall's circumference")
    return found
