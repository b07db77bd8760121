"""The manual's snippets, and the notebook, run in a scratch folder."""

import shutil
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
from nbclient import NotebookClient

from tendonfem.post.scene import screen, viewer
from tendonfem.tools.explorer import function as explore
from tests.docs.pages import DOCS, PAGES, README, ROOT
from tests.docs.snippets import follow, lines_not_printed, snippets

pytestmark = pytest.mark.filterwarnings("ignore::tendonfem.runtime.errors.TendonfemWarning")

ANALYSES = ("run", "validate", "sweep", "assess", "span", "tension", "monitor", "fit")
QUICKER_MODEL = {"run": "beam", "validate": "beam", "sweep": "axial"}
# These also run among the quick tests, without pictures.
QUICK = (
    "tutorials/first-tendon", "tutorials/own-study", "tutorials/redistribution", "how-to/fit",
    "how-to/stresses", "how-to/no-convergence", "how-to/corrosion-law", "reference/api",
    "contributing",
)  # fmt: skip
WRITTEN = {
    "first-tendon": "results/python/report.html",
    "results-in-python": "results/longer/charts/force.pdf",
    "reproduce-the-paper": "results/paper/figures/figure-23.pdf",
}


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


@pytest.mark.parametrize(
    "block",
    ["sh\ntendonfem run no-such-case", "toml\n[bond]\nstres = 1", "text\nnever printed", "\nls"],
)
def test_a_wrong_snippet_is_noticed(scratch, capsys, block):
    (scratch / "page.md").write_text(f"```{block}\n```\n")
    with pytest.raises((AssertionError, ValueError)):
        follow(scratch / "page.md", capsys)


def test_the_readme_with_quicker_models(scratch, capsys):
    follow(README, capsys, quicker)
    assert len(list(scratch.rglob("results.json"))) >= 3


@pytest.mark.parametrize("name", QUICK)
def test_without_pictures(scratch, capsys, name):
    assert snippets(DOCS / f"{name}.md")
    follow(DOCS / f"{name}.md", capsys, no_pictures)


@pytest.mark.study
@pytest.mark.parametrize(
    "page", list(filter(snippets, PAGES)), ids=lambda page: f"{page.parent.name}/{page.stem}"
)
def test_exactly_as_typed(scratch, capsys, page):
    follow(page, capsys)
    if page.stem in WRITTEN:
        assert (scratch / WRITTEN[page.stem]).is_file()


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
