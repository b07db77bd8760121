"""The manual's snippets, and the notebook, run in a scratch folder.

A `toml` block that opens with a comment naming a file is saved as that file. A `text` block is an
excerpt of what the block before it prints.
"""

import re
import shlex
import shutil
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
from nbclient import NotebookClient

from tendonfem.cli.main import main
from tendonfem.post.scene import screen, viewer
from tendonfem.tools.explorer import function as explore
from tests.docs.pages import DOCS, README, ROOT, code_blocks

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

# The installation has tests of its own, in fresh environments.
INSTALLING = re.compile(r"(py|python3?) -m venv |pip install |source |\.venv")
ANALYSES = ("run", "validate", "sweep", "assess", "strand", "bundle", "girder", "tank", "tension")
QUICKER_MODEL = {"run": "beam", "validate": "beam", "sweep": "axial"}


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Like the project's folder. The two commands that wait for the user return at once."""

    def visit(address, browser):
        with build_opener(ProxyHandler({})).open(address, timeout=60) as page:
            assert b"<html" in page.read()

    monkeypatch.setattr(explore, "wait_for_interrupt", visit)
    monkeypatch.setattr(screen, "screen_problem", lambda: None)
    monkeypatch.setattr(viewer, "Viewer", ViewerWithoutWindow)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


class ViewerWithoutWindow:
    def __init__(self, run, fields):
        assert len(fields.displacement) >= len(run.stages)

    def open(self):
        pass


def run_command(line, options):
    program, *arguments = shlex.split(line, comments=True) or [None]
    if program is None or INSTALLING.match(line):
        return
    if program == "make":  # its targets install, and run these very tests
        assert re.search(rf"^{arguments[0]}:", (ROOT / "Makefile").read_text("utf-8"), re.M)
        return
    if program == "python" and arguments[0].startswith("examples/"):
        subprocess.run([sys.executable, *arguments], check=True)
        return
    assert program == "tendonfem", f"cannot run {line!r}"
    try:
        status = main([*arguments, *options(arguments[0])])
    except SystemExit as stop:  # --help
        status = stop.code
    assert status == 0, line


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


def follow(page, capsys, options=lambda command: []):
    """Do what the page says. Returns how many blocks were run."""
    variables, output, count = {}, "", 0
    for language, text in code_blocks(page):
        if language == "text":
            assert lines_not_printed(text, output) == [], output
        elif language == "toml":
            if name := re.match(r"# (\S+\.toml)\n", text):
                with open(name[1], "w", encoding="utf-8") as file:
                    file.write(text)
        elif not text.startswith("# tendonfem/"):  # test_add_a_tool.py runs those
            assert language in ("python", "sh", "bat"), f"name the language of {text!r}"
            if language == "python":
                exec(text, variables)
            else:
                for line in text.splitlines():
                    run_command(line, options)
            output, count = capsys.readouterr().out, count + 1
    return count


def no_pictures(command):
    return ["--no-pictures"] if command in ANALYSES else []


def quicker(command):
    model = ["--model", QUICKER_MODEL[command]] if command in QUICKER_MODEL else []
    return [*model, *no_pictures(command)]


def test_an_excerpt_that_was_not_printed_is_noticed():
    output = "Stage  Force  Left\n  1  1285.8  98.6%  lost\n"
    assert lines_not_printed("Stage Force\n...\n1 1286.0 98.7%", output) == []
    for wrong in ("2 1285.8", "1 1290.0", "1 1285.8 98.9%", "1 1285.8 98.6% failed", "Force"):
        assert lines_not_printed(wrong, output) == [wrong]


def test_the_readme_with_quicker_models(scratch, capsys):
    assert follow(README, capsys, quicker) >= 2
    assert len(list(scratch.rglob("results.json"))) >= 3


def test_the_tutorial(scratch, capsys):
    assert follow(DOCS / "tutorials/first-tendon.md", capsys, no_pictures) == 7
    assert (scratch / "results" / "python" / "report.html").is_file()


@pytest.mark.parametrize(("page", "blocks"), [("reference/api.md", 2), ("contributing.md", 1)])
def test_the_reference_pages(scratch, capsys, page, blocks):
    assert follow(DOCS / page, capsys) == blocks


@pytest.mark.parametrize(("page", "blocks"), [("no-convergence", 3), ("corrosion-law", 1)])
def test_the_how_tos_about_the_solver(scratch, capsys, page, blocks):
    assert follow(DOCS / f"how-to/{page}.md", capsys) == blocks


def test_looking_at_the_redistribution(scratch, capsys):
    assert follow(DOCS / "tutorials/redistribution.md", capsys, no_pictures) == 2


def test_stresses_in_python(scratch, capsys):
    assert follow(DOCS / "how-to/stresses.md", capsys) == 5


def test_a_study_of_your_own(scratch, capsys):
    assert follow(DOCS / "tutorials/own-study.md", capsys, no_pictures) == 5


@pytest.mark.study
def test_watching_a_tendon(scratch, capsys):
    assert follow(DOCS / "how-to/monitor.md", capsys, lambda _: ["--no-pictures"]) == 4


def test_fitting_measurements(scratch, capsys):
    assert follow(DOCS / "how-to/fit.md", capsys) == 3


@pytest.mark.study
def test_results_in_python(scratch, capsys):
    assert follow(DOCS / "how-to/results-in-python.md", capsys) == 6
    assert (scratch / "results" / "longer" / "charts" / "force.pdf").is_file()


@pytest.mark.study
def test_the_paper_is_reproduced_as_typed(scratch, capsys):
    assert follow(DOCS / "tutorials/reproduce-the-paper.md", capsys) == 4
    assert len(list(scratch.glob("results/paper/figures/*.pdf"))) == 7


@pytest.mark.study
@pytest.mark.parametrize(
    "page", [README, DOCS / "tutorials/first-tendon.md"], ids=lambda page: page.name
)
def test_exactly_as_typed(scratch, capsys, page):
    follow(page, capsys)
    saved = list(scratch.rglob("results.json"))
    assert len(saved) >= 3
    assert all(path.with_name("report.html").is_file() for path in saved)


def test_the_notebook(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=600).execute(cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [kind for output in outputs for kind in output.get("data", ())]
    assert shown.count("image/png") == 3
    assert shown.count("text/html") >= 2
    first = next(output.data for output in outputs if "text/html" in output.get("data", ()))
    assert "<img" in first["text/html"] and len(first["text/plain"]) < 5000
    assert (tmp_path / "void-length.pdf").is_file()
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
