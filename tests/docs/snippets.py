"""Do what a page of the manual says.

A `toml` block that opens with a comment naming a file is saved as that file. Any other is a part of
a tendon's case. A `text` block is an excerpt of what the block before it prints. A `none` block
only illustrates a file or a message.
"""

import re
import shlex
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import pytest

import tendonfem
from tendonfem.cli.main import main
from tests.docs.pages import ROOT, code_blocks

# The installation has tests of its own, in fresh environments.
INSTALLING = re.compile(r"(py|python3?) -m venv |pip install |source |\.venv\\")
TENDON = {"length": "40 m", "strands": 19, "duct_diameter": "95 mm", "stressing": 0.65}
FUZZING_SECONDS = "5"


class Terminal(ExitStack):
    """Runs a page's commands. What they leave running is stopped on exit."""

    def __init__(self, options):
        super().__init__()
        self.options, self.address = options, "ADDRESS"

    def run(self, line):
        words = shlex.split(line.replace("ADDRESS", self.address), comments=True)
        if words and not INSTALLING.match(line):
            getattr(self, f"_{Path(words[0]).name}")(*words[1:])

    def _tendonfem(self, command, *arguments):
        try:
            status = main([command, *arguments, *self.options(command)])
        except SystemExit as stop:  # --help
            status = stop.code
        assert status == 0, (command, *arguments)

    def _make(self, target):
        """Its targets install, and run these very tests."""
        assert re.search(rf"^{target}:", (ROOT / "Makefile").read_text("utf-8"), re.M)

    def _pytest(self, *arguments):
        """`make studies` runs the tests themselves. pytest fails if the line selects none."""
        command = [sys.executable, "-m", "pytest", "--collect-only", "-q", *arguments]
        subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)

    def _python(self, *arguments):
        line, folder = shlex.join(arguments), Path.cwd()
        if "fuzz" in line:
            pytest.importorskip("atheris")
            line = line.replace("600", FUZZING_SECONDS).replace("FOLDER", f"'{folder}/fuzzed'")
            folder = ROOT
        # A direct child would inherit pytest's peak memory, and pass the fuzzer's limit at once.
        shell = ["sh", "-c", '"$@"; exit $?', "sh"] * (sys.platform == "linux")
        command = [*shell, sys.executable, *shlex.split(line)]
        done = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE)
        print(done.stdout.decode())

    def _dask(self, role, *arguments):
        command = [sys.executable, "-m", "dask", role, *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        if role == "worker":
            process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        else:
            process = subprocess.Popen([*command, "--port", "0"], stderr=subprocess.PIPE, text=True)
        self.enter_context(process)
        self.callback(process.terminate)
        if process.stderr:
            self.address = next(row for row in process.stderr if "Scheduler at" in row).split()[-1]


def same_word(shown, printed):
    """A number may differ by 0.1%, or by one in its last digit if it has decimals."""
    numbers = [re.fullmatch(r"(\d+\.?(\d*))(\D*)", word) for word in (shown, printed)]
    if not all(numbers) or numbers[0][3] != numbers[1][3]:
        return shown == printed
    last_digit = 1.01 * 10 ** -len(numbers[0][2]) if numbers[0][2] else 0
    return float(numbers[1][1]) == pytest.approx(float(numbers[0][1]), rel=1e-3, abs=last_digit)


def lines_not_printed(excerpt, output):
    """Each line of an excerpt must be the start of a printed line."""
    printed = [line.split() for line in output.splitlines()]
    return [
        line
        for line in excerpt.splitlines()
        if (words := line.split()) not in ([], ["..."])
        and not any(len(row) >= len(words) and all(map(same_word, words, row)) for row in printed)
    ]


def use_toml(text):
    if name := re.match(r"# (\S+\.toml)\n", text):
        Path(name[1]).write_text(text, "utf-8")
    else:
        tables = tomllib.loads(text)
        tendonfem.Case.parse(tables | {"tendon": TENDON | tables.get("tendon", {})})


def snippets(page):
    """Blocks that open with the name of a source file have tests of their own."""
    return [
        (language, text)
        for language, text in code_blocks(page)
        if language != "none" and not text.startswith("# tendonfem/")
    ]


def follow(page, capsys, options=lambda command: []):
    """`options` gives what to add to each of tendonfem's commands."""
    variables, output = {}, ""
    with Terminal(options) as terminal:
        for language, text in snippets(page):
            if language == "text":
                assert lines_not_printed(text, output) == [], output
                continue
            if language == "toml":
                use_toml(text)
            elif language == "python":
                exec(text, variables)
            else:
                assert language in ("sh", "bat"), f"name the language of {text!r}"
                for line in text.splitlines():
                    terminal.run(line)
            output = capsys.readouterr().out
