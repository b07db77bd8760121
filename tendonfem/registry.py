"""The one table of commands. It holds names alone, so reading it imports no tool."""

from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Literal

TENDON, INSPECTION, METHODS = "the tendon", "inspection", "companion methods"

Part = Literal["command", "function", "case", "result", "page", "template"]


@dataclass(frozen=True)
class Command:
    """`tendonfem NAME`, and the function `tendonfem.NAME`."""

    name: str
    group: str
    """The heading under which `tendonfem --help` lists it."""
    summary: str
    tool: str | None = None
    """Its folder in `tendonfem/tools`. None for a command of the core."""
    kind: str | None = None
    """The `kind` of the results that it saves."""
    classes: tuple[str, ...] = ()
    """Its public classes. A name ending in Case is in `case.py`, and any other in `result.py`."""
    template: str | None = None
    """The name under which `tendonfem new` offers the file that `template.py` writes."""

    def load(self, part: Part) -> ModuleType:
        if self.tool:
            return import_module(f"tendonfem.tools.{self.tool}.{part}")
        in_core = {
            "command": f"cli.commands.{self.name}",
            "function": "api." + _SHARED_FUNCTION_MODULES.get(self.name, self.name),
            "case": "case.tendon",
            "result": f"results.{self.kind}",
            "page": f"post.report.pages.{self.kind}",
        }
        return import_module(f"tendonfem.{in_core[part]}")


_SHARED_FUNCTION_MODULES = {"view": "saved", "report": "saved", "new": "cases"}

# fmt: off
COMMANDS = [
    Command("validate", TENDON, "the Lee-Kang study, compared with reference values",
            kind="validation", classes=("ValidationResult",)),
    Command("run", TENDON, "one tendon through its stages",
            kind="run", classes=("Case", "RunResult")),
    Command("sweep", TENDON, "the critical share of broken strands over a grid",
            kind="sweep", classes=("SweepResult",)),
    Command("fit", TENDON, "fit keys of a case to measurements",
            tool="fit", kind="fit", classes=("FitResult",)),
    Command("explore", TENDON, "break strands and watch the load move, in a browser",
            tool="explorer"),
    Command("view", TENDON, "look at saved results in a window"),
    Command("report", TENDON, "rebuild report.html from saved results"),
    Command("export", TENDON, "write the mesh, or a CalculiX deck (.inp)"),
    Command("new", TENDON, "list the shipped cases, or copy one to edit"),
    Command("assess", INSPECTION, "rank a bridge's tendons from an inspection sheet",
            tool="assess", kind="assessment", classes=("AssessmentResult",), template="sheet"),
    Command("span", INSPECTION, "the load that a span with damaged tendons can carry",
            tool="span", kind="span", classes=("SpanCase", "SpanResult")),
    Command("tension", INSPECTION, "tendon force from measured vibration",
            tool="tension", kind="tension", classes=("TensionResult",)),
    Command("monitor", INSPECTION, "find a break in months of measured frequencies",
            tool="monitor", kind="monitor", classes=("MonitorResult",)),
    Command("strand", METHODS, "force-strain curve of a pitted seven-wire strand",
            tool="strand", kind="strand", classes=("StrandCase", "StrandResult")),
    Command("bundle", METHODS, "margin and years left of a corroded bundle",
            tool="bundle", kind="bundle", classes=("BundleCase", "BundleResult")),
    Command("girder", METHODS, "bending capacity of a girder with corroded strands",
            tool="girder", kind="girder", classes=("GirderCase", "GirderResult")),
    Command("tank", METHODS, "wire rupture in a wire-wound tank",
            tool="tank", kind="tank", classes=("TankCase", "TankResult")),
]
# fmt: on


def saved_by(kind: str) -> Command | None:
    """The command that saves results of this kind."""
    return next((command for command in COMMANDS if kind and command.kind == kind), None)


def drawing() -> ModuleType:
    """What draws a result in Python. Results lie below `post`, so they find it by name here."""
    return import_module("tendonfem.post.report.in_python")


def public_names() -> dict[str, tuple[Command, Part]]:
    """Where each function and class that a command adds to `tendonfem` is defined."""
    names: dict[str, tuple[Command, Part]] = {}
    for command in COMMANDS:
        names[command.name] = command, "function"
        for name in command.classes:
            names[name] = command, "case" if name.endswith("Case") else "result"
    return names
