"""Finite-element analysis of corroded grouted post-tensioning tendons."""

from importlib import import_module
from typing import TYPE_CHECKING

from tendonfem.registry import public_names
from tendonfem.runtime.errors import ConvergenceError as ConvergenceError
from tendonfem.runtime.errors import InputError as InputError
from tendonfem.runtime.errors import MissingLibraryError as MissingLibraryError
from tendonfem.runtime.errors import ResourceError as ResourceError
from tendonfem.runtime.errors import TendonfemError as TendonfemError
from tendonfem.runtime.errors import TendonfemWarning as TendonfemWarning
from tendonfem.runtime.moved import keep_released_paths, present_name
from tendonfem.runtime.version import __version__ as __version__

keep_released_paths()

_WITHOUT_COMMAND = {"load_case": "api.cases", "load_results": "api.saved", "Result": "results.base"}

# Editors and mypy read these imports. At run time each name is loaded on first use, through the
# registry, so that `tendonfem --help` does not wait for numba or VTK.
if TYPE_CHECKING:
    from tendonfem.api.cases import load_case as load_case
    from tendonfem.api.cases import new as new
    from tendonfem.api.export import export as export
    from tendonfem.api.run import run as run
    from tendonfem.api.saved import load_results as load_results
    from tendonfem.api.saved import report as report
    from tendonfem.api.saved import view as view
    from tendonfem.api.sweep import sweep as sweep
    from tendonfem.api.validate import validate as validate
    from tendonfem.case.tendon import Case as Case
    from tendonfem.results.base import Result as Result
    from tendonfem.results.run import RunResult as RunResult
    from tendonfem.results.sweep import SweepResult as SweepResult
    from tendonfem.results.validation import ValidationResult as ValidationResult
    from tendonfem.tools.assess.function import assess as assess
    from tendonfem.tools.assess.result import AssessmentResult as AssessmentResult
    from tendonfem.tools.bundle.case import BundleCase as BundleCase
    from tendonfem.tools.bundle.function import bundle as bundle
    from tendonfem.tools.bundle.result import BundleResult as BundleResult
    from tendonfem.tools.explorer.function import explore as explore
    from tendonfem.tools.fit.function import fit as fit
    from tendonfem.tools.fit.result import FitResult as FitResult
    from tendonfem.tools.girder.case import GirderCase as GirderCase
    from tendonfem.tools.girder.function import girder as girder
    from tendonfem.tools.girder.result import GirderResult as GirderResult
    from tendonfem.tools.monitor.function import monitor as monitor
    from tendonfem.tools.monitor.result import MonitorResult as MonitorResult
    from tendonfem.tools.span.case import SpanCase as SpanCase
    from tendonfem.tools.span.function import span as span
    from tendonfem.tools.span.result import SpanResult as SpanResult
    from tendonfem.tools.strand.case import StrandCase as StrandCase
    from tendonfem.tools.strand.function import strand as strand
    from tendonfem.tools.strand.result import StrandResult as StrandResult
    from tendonfem.tools.tank.case import TankCase as TankCase
    from tendonfem.tools.tank.function import tank as tank
    from tendonfem.tools.tank.result import TankResult as TankResult
    from tendonfem.tools.tension.function import tension as tension
    from tendonfem.tools.tension.result import TensionResult as TensionResult
else:
    # In the order of the manual's reference: the functions, the classes and then the errors.
    __all__ = sorted([*public_names(), *_WITHOUT_COMMAND], key=lambda name: name[0].isupper())
    __all__ += [*(name for name in dir() if name.endswith(("Error", "Warning"))), "__version__"]

    def __getattr__(name: str) -> object:
        if name in _WITHOUT_COMMAND:
            return getattr(import_module(f"tendonfem.{_WITHOUT_COMMAND[name]}"), name)
        if found := public_names().get(name):
            command, part = found
            return getattr(command.load(part), name)
        if present_name(f"tendonfem.{name}"):
            return import_module(f"tendonfem.{name}")
        raise AttributeError(f"module 'tendonfem' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted(__all__)
