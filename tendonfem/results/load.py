"""Read any saved result back."""

from pathlib import Path

from tendonfem.files.results_file import RESULTS_NAME, read_results
from tendonfem.registry import saved_by
from tendonfem.results.base import Result
from tendonfem.runtime.errors import InputError


def load_results(folder: str | Path) -> Result:
    """Load what an analysis saved in `folder`."""
    saved = read_results(folder)
    path = Path(folder) / RESULTS_NAME
    command = saved_by(saved["kind"])
    if command is None:
        raise InputError(f"{path}: kind {saved['kind']!r} is unknown; upgrade tendonfem")
    result_type: type[Result] = command.load("result").RESULT
    try:
        result = result_type.from_dict(saved, Path(folder))
        result.table()  # a value of the wrong type shows only when it is used
        result.finding()
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise InputError(f"{path}: damaged ({error}); run the analysis again") from None
    return result
