"""The order in which a command saves, prints and draws, and the layout that all reports share."""

import argparse

import pytest

import tendonfem
from tendonfem.cli.output import deliver
from tendonfem.post.report import charting
from tendonfem.post.report.page import Bullets, Card, Page
from tendonfem.results.table import TextTable
from tendonfem.runtime.errors import TendonfemError


@pytest.fixture(scope="module")
def tank():
    return tendonfem.tank("tank")


@pytest.fixture
def plain_page(monkeypatch):
    table = TextTable(["Tendon", "Force"], [["North 1", "12.5 kN"], ["<b>", "-"]])
    page = Page(["assumed"], opening=[Card("Worst", [Bullets(["first <i>"]), table])])
    monkeypatch.setattr(charting, "page_of", lambda *_: page)


def test_a_closed_pipe_costs_neither_numbers_nor_report(tank, plain_page, tmp_path, monkeypatch):
    def closed(*_, **__):
        raise BrokenPipeError

    monkeypatch.setattr("builtins.print", closed)
    with pytest.raises(BrokenPipeError):
        deliver(tank, argparse.Namespace(out=tmp_path, no_pictures=False))
    assert tendonfem.load_results(tmp_path).finding() == tank.finding()
    assert (tmp_path / "report.html").is_file()


def test_a_failure_in_drawing_keeps_the_numbers(tank, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(charting, "page_of", lambda *_: 1 / 0)
    with pytest.raises(TendonfemError, match=r"numbers are saved .*ZeroDivisionError"):
        deliver(tank, argparse.Namespace(out=tmp_path, no_pictures=False))
    assert tank.finding() in capsys.readouterr().out
    assert tendonfem.load_results(tmp_path).finding() == tank.finding()


def test_an_answer_that_cannot_be_saved_is_still_printed(tank, tmp_path, capsys):
    (tmp_path / "file").touch()
    with pytest.raises(tendonfem.InputError):
        deliver(tank, argparse.Namespace(out=tmp_path / "file", no_pictures=True))
    assert tank.finding() in capsys.readouterr().out


def test_the_finding_and_its_opening_come_first(tank, plain_page, tmp_path):
    html = tendonfem.report(tank.save(tmp_path)).read_text(encoding="utf-8")
    marks = [
        'class="finding"',
        "<h3>Worst",
        "first &lt;i&gt;",
        'id="summary"',
        "assumed",
        ">Inputs",
    ]
    places = [html.index(mark) for mark in marks]
    assert places == sorted(places)
    assert '<td class="text">North 1</td><td>12.5 kN</td>' in html
