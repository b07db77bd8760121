"""What `bundle` returns."""

from dataclasses import dataclass
from typing import ClassVar

from tendonfem.results.record import CaseResult
from tendonfem.results.table import TextTable
from tendonfem.tools.bundle.case import BundleCase


@dataclass(frozen=True)
class BundleResult(CaseResult):
    """Losses, load levels and capacities are ratios; crack depths are in metres.

    The lists run from the most corroded unit down, so entry b is the state with b units broken.
    None marks what does not apply. docs/reference/bundle.md defines each field.
    """

    kind: ClassVar = "bundle"
    units: ClassVar = {"crack_depths": "m"}
    derived: ClassVar = ("collapsed", "area_rule_safety_factor")
    case: BundleCase
    margin: float | None
    margin_method: str
    unit_by_unit_margin: float | None
    depth_only_margin: float | None
    design_margin: float | None
    years_left: float | None
    design_years_left: float | None
    limit_year: float | None
    broken_units: int
    breaks_to_collapse: int
    cracking_breaks: float | None
    cracking_load_level: float | None
    capacity: float | None
    area_loss: float
    worst_area_loss: float
    limit_area_loss: float | None
    limit_line_area: float | None
    damages: list[float]
    worst_damages: list[float]
    limit_damages: list[float] | None
    load_levels: list[float | None]
    crack_depths: list[float | None] | None
    warnings: list[str]

    @property
    def collapsed(self) -> bool:
        return self.broken_units == self.case.bundle.count

    @property
    def area_rule_safety_factor(self) -> float:
        """Strength over load if strength fell only as the total area does. It misleads."""
        return (1 - self.area_loss) / self.case.bundle.load_level

    def finding(self) -> str:
        units = self.case.bundle.count
        if self.margin is None:
            return f"None of the {units} units is corroded, so there is no growth to project."
        state = f"{self.broken_units} of {units} units break and the bundle stands"
        if self.collapsed:
            state = "The bundle collapses"
        elif self.margin <= 1:
            state += ", but the damage is past the line through first cracking"
        time = ""
        if self.years_left is not None:
            when = "left" if self.years_left > 0 else "past the limit"
            time = f", {abs(self.years_left):.1f} years {when}"
        return (
            f"{state}: margin {self.margin:.3f} (design {self.design_margin:.3f}){time}; "
            f"the total area loss of {self.area_loss:.1%} alone would wrongly suggest a safety "
            f"factor of {self.area_rule_safety_factor:.2f}."
        )

    def table(self) -> TextTable:
        bundle = self.case.bundle
        also_counted = None if self.margin_method == "unit by unit" else self.unit_by_unit_margin
        true_factor = None if self.capacity is None else self.capacity / bundle.load_level
        rows = [
            ("Units broken at this damage", self.broken_units, "d"),
            ("Breaks that crack the concrete", self.cracking_breaks, ".1f"),
            ("Breaks that overload intact units", self.breaks_to_collapse, "d"),
            (f"Margin ({self.margin_method})", self.margin, ".3f"),
            ("Margin (unit by unit)", also_counted, ".3f"),
            ("Margin if no further unit corrodes", self.depth_only_margin, ".3f"),
            (f"Years left ({bundle.growth} growth)", self.years_left, ".2f"),
            ("Year of the limit", self.limit_year, ".1f"),
            (f"Design margin (factor {bundle.safety_factor:g})", self.design_margin, ".3f"),
            ("Design years left", self.design_years_left, ".2f"),
            ("Area loss now", self.area_loss, ".1%"),
            ("Area loss at the limit", self.limit_area_loss, ".1%"),
            ("Least area loss that can cause collapse", self.worst_area_loss, ".1%"),
            ("Loss at collapse by area alone (unsafe)", 1 - bundle.load_level, ".1%"),
            ("Safety factor on the load", true_factor, ".2f"),
            ("Safety factor by area alone (unsafe)", self.area_rule_safety_factor, ".2f"),
        ]
        shown = [(name, format(value, style)) for name, value, style in rows if value is not None]
        kind = "Bonded beam" if bundle.beam else "Bonded tie" if bundle.concrete else "Bare bundle"
        return TextTable(("Quantity", "Value"), shown, f"{kind} of {bundle.count} units")


RESULT = BundleResult
