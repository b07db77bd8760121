"""The API reference, the glossary and the contributors' page agree with the code."""

import inspect
import re
import tomllib
import unicodedata
from contextlib import suppress
from functools import cache

import pytest

import tendonfem
from tendonfem.cli.main import _parser
from tendonfem.registry import COMMANDS
from tests.docs.pages import DOCS, PAGES, ROOT, tables

API, GLOSSARY = DOCS / "reference/api.md", DOCS / "reference/glossary.md"
CONTRIBUTING = DOCS / "contributing.md"
EXPORTS = {name: getattr(tendonfem, name) for name in tendonfem.__all__}
FUNCTIONS = {name: export for name, export in EXPORTS.items() if inspect.isfunction(export)}


def names(cell):
    return re.findall(r"`(\w+)[^`]*`", cell)


def rows_under(page, heading):
    return [row for header, *rows in tables(page) if header[0] == heading for row in rows]


def test_every_public_name_has_a_docstring_for_the_reference():
    assert [name for name, export in EXPORTS.items() if not inspect.getdoc(export)] == []


def test_each_option_is_a_parameter_unless_the_page_lists_it():
    listed = {row[0].split("`")[1] for row in rows_under(API, "Option")}
    (commands,) = _parser()._subparsers._group_actions
    without = {
        action.option_strings[-1]
        for command in COMMANDS
        for action in commands.choices[command.name]._actions
        if action.option_strings
        and action.dest.removeprefix("no_")
        not in inspect.signature(FUNCTIONS[command.name]).parameters
    }
    assert without - {"--help"} == listed


def test_errors_have_the_listed_exit_statuses():
    listed = {names(row[0])[0]: int(row[2]) for row in rows_under(API, "Class") if len(row) == 3}
    assert listed == {name: e.exit_status for name, e in EXPORTS.items() if name.endswith("Error")}


def greek_letters(text):
    """Typed or typeset."""
    for name in re.findall(r"\\(?:var)?([A-Za-z]+)", text):
        size = "CAPITAL" if name[0].isupper() else "SMALL"
        with suppress(KeyError):  # Unicode spells it "lamda"
            text += unicodedata.lookup(f"GREEK {size} LETTER {name.replace('mbda', 'mda')}")
    return set(re.findall("[Α-Ωα-ω]", text))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_greek_letter_is_in_the_glossary(page):
    symbols = " ".join(
        row[header.index("Symbol")]
        for header, *rows in tables(GLOSSARY)
        if "Symbol" in header
        for row in rows
    )
    assert greek_letters(page.read_text("utf-8")) - greek_letters(symbols + "πΣΔ") == set()


@cache
def source_words():
    files = (ROOT / "tendonfem").rglob("*.py")
    return {word for file in files for word in re.findall(r"\w+", file.read_text("utf-8"))}


def test_the_glossarys_names_are_in_the_code():
    listed = {name for row in rows_under(GLOSSARY, "Name") for name in names(row[0] + row[1])}
    assert {"motion", "lingering"} <= listed
    assert listed - source_words() == set()


def test_the_path_of_a_run_starts_where_it_says():
    (path,) = (rows for header, *rows in tables(CONTRIBUTING) if header[-1] == "Start at")
    for _, file, start in path:
        source = (ROOT / file.strip("`")).read_text("utf-8")
        assert re.search(rf"^(def|class) {start.strip('`')}\b", source, re.M), (file, start)


def test_packages_are_listed_in_the_order_of_the_import_rules():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    layers = " | ".join(settings["tool"]["importlinter"]["contracts"][0]["layers"]).split(" | ")
    packages = [f"`tendonfem/{name}`" for name in layers if (ROOT / "tendonfem" / name).is_dir()]
    assert [row[0] for row in rows_under(CONTRIBUTING, "Package")] == packages
