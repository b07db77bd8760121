"""A released commit's source, to run beside today's."""

import os
import subprocess
import sys
from pathlib import Path

COMMIT = "17b2201"
TODAY = Path(__file__).resolve().parents[1]
_VARIABLE = "TENDONFEM_RELEASED"


def released_source(folder: Path, commit: str = COMMIT) -> Path:
    """A folder that holds its `tendonfem`: a copy from git, or the one that a variable names."""
    variable = _VARIABLE if commit == COMMIT else f"{_VARIABLE}_{commit.upper()}"
    if variable in os.environ:
        return Path(os.environ[variable]).resolve()
    source = (folder / commit).resolve()
    if not (source / "cases").is_dir():
        command = ["git", "-C", str(TODAY), "archive", commit, "tendonfem", "cases", "examples"]
        archive = subprocess.run(command, capture_output=True)
        if archive.returncode:
            raise RuntimeError(f"git has no commit {commit}; set {variable} to a copy of it")
        source.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", str(source)], input=archive.stdout, check=True)
    return source


def run_python(source: Path, *arguments: str) -> str:
    """What Python prints when it imports tendonfem from `source`."""
    environment = os.environ | {"PYTHONPATH": str(source)}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=source, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(f"the run from {source} failed:\n{done.stderr}")
    return done.stdout
