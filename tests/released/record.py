"""Record what a release offers, so that later versions can be held to it.

Run it with that release first on the import path: `python record.py FOLDER`.
"""

import inspect
import json
import pkgutil
import re
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np

SMALL_TENDON = """
[tendon]
length = "3 m"
strands = 3
duct_diameter = "45 mm"
stressing = 0.5
[void]
start = "1 m"
length = "100 mm"
[damage]
breaks = [1, 2]
corroded = [1, 2]
degree = 0.05
[analysis]
modes = 2
[mesh]
preset = "coarse"
[sweep]
stressing = [0.4, 0.6]
corroded_share = [0, 1]
"""
AS_BUILT = """
[tendon]
length = "6 m"
strands = 3
duct_diameter = "45 mm"
stressing = 0.6
[steel]
grade = "Y1860S7-15.7"
[[deviator]]
at = "4 m"
angle = "5 deg"
friction = 0.2
[void]
start = "1.5 m"
length = "200 mm"
[bond]
stress = "3 MPa"
[damage]
breaks = [1]
corroded = [1, 2]
pit_depth = "0.5 mm"
[analysis]
model = "beam"
modes = 2
"""
COMMANDS = {
    "run-axial": "run small.toml --model axial",
    "run-as-built": "run as-built.toml",
    "run-solid": "run small.toml --model solid",
    "sweep-sampled": "sweep small.toml --model axial --samples 100",
    "assessment-sampled": "assess bridge.csv --samples 100",
    "tension-case": "tension --case small.toml --frequencies 44,90,139,192",
    "tension-record": "tension --length 11m --mass 31kg/m --record record.csv",
    "run-beam": "run small.toml --model beam",
    "run-mixed": "run small.toml --model mixed",
    "validation": "validate --model beam",
    "sweep": "sweep small.toml --model beam",
    "assessment": "assess inspection.csv",
    "strand": "strand strand",
    "bundle": "bundle bundle-beam-1",
    "girder": "girder girder-crack --samples 100",
    "tank": "tank tank",
    "tension": "tension --length 11m --mass 31kg/m --frequencies 14.5,29.2,44.1,59.4",
}


def parameters(function):
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    marks = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    return [
        marks.get(each.kind, "." if each.kind is each.KEYWORD_ONLY else "")
        + each.name
        + "=" * (each.default is not each.empty)
        for each in listed
    ]


def callable_parameters(thing):
    if hasattr(thing, "model_fields"):
        return [
            f".{name}{'' if field.is_required() else '='}"
            for name, field in thing.model_fields.items()
        ]
    return parameters(getattr(thing, "py_func", thing))


def public_interface():
    """Each name's parameters: "." marks keyword-only, "=" a default. None for a property."""
    import tendonfem

    interface = {}
    for found in pkgutil.walk_packages(tendonfem.__path__, "tendonfem."):
        if found.name == "tendonfem.__main__":
            continue
        for name, thing in vars(import_module(found.name)).items():
            defined_here = getattr(thing, "__module__", None) == found.name
            if name.startswith("_") or not callable(thing) or not defined_here:
                continue
            interface[f"{found.name}:{name}"] = callable_parameters(thing)
            for member, value in vars(thing).items() if inspect.isclass(thing) else ():
                if member.startswith("_"):
                    continue
                if inspect.isfunction(value) or isinstance(value, classmethod | staticmethod):
                    interface[f"{found.name}:{name}.{member}"] = parameters(getattr(thing, member))
                elif isinstance(value, property):
                    interface[f"{found.name}:{name}.{member}"] = None
    return interface


def command_options():
    """Each command's flags, with the choices of those that have any."""
    from tendonfem.cli.main import _parser

    (commands,) = _parser()._subparsers._group_actions
    return {
        f"{name} {flag}": list(action.choices or ())
        for name, parser in commands.choices.items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def explorer_routes():
    """Read from the source, since building the application starts its solver."""
    source = inspect.getsource(import_module("tendonfem.explorer.app"))
    routes = re.findall(r'Route\(\s*"([^"]+)",[^,)]+(?:,\s*methods=(\[.*?\]))?', source)
    return {path: json.loads(methods or '["GET"]') for path, methods in routes}


def write_table(path, table):
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in table.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_record(path):
    """A simulated string of five modes, in noise."""
    time = np.arange(8000) / 400
    waves = sum(np.sin(2 * np.pi * 11.6 * order * time + order) for order in range(1, 6))
    signal = waves + np.random.default_rng(1).normal(size=time.size)
    np.savetxt(path, np.c_[time, signal], "%.5f", ",", header="time [s],acc [g]", comments="")


def main(folder):
    import tendonfem

    release = Path(tendonfem.__file__).parents[1]
    folder.mkdir(exist_ok=True)
    write_table(folder / "interface.json", public_interface())
    write_table(folder / "options.json", command_options())
    write_table(folder / "routes.json", explorer_routes())
    with tempfile.TemporaryDirectory() as scratch:
        saved = Path(scratch, "saved")
        shutil.copytree(release / "cases", saved / "cases")
        for sheet in ("inspection.csv", "bridge.csv"):
            shutil.copy(release / "examples" / sheet, scratch)
        write_record(Path(scratch, "record.csv"))
        Path(scratch, "as-built.toml").write_text(AS_BUILT)
        Path(scratch, "small.toml").write_text(SMALL_TENDON)
        for name, command in COMMANDS.items():
            arguments = [*command.split(), "--no-pictures", "--out", saved / name]
            subprocess.run([sys.executable, "-m", "tendonfem", *arguments], cwd=scratch, check=True)
        shutil.make_archive(str(folder / "saved"), "xztar", saved)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
