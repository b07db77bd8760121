"""What the manual points to exists."""

import re
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import numpy as np
import pytest

import tendonfem
from tendonfem.case.layout import ring_layout
from tests.docs.pages import DOCS, PAGES, ROOT, anchors, inline_tokens, links

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
SOURCE_PATH = re.compile(r"(tendonfem|tests|examples|benchmarks|cases|docs|scripts)/[\w./-]*")


def dead_links(page):
    dead = []
    for link in map(urlsplit, links(page)):
        target = page.parent / unquote(link.path) if link.path else page
        if link.scheme:
            continue
        if not target.exists() or (link.fragment and unquote(link.fragment) not in anchors(target)):
            dead.append(link.geturl())
    return dead


def test_dead_links_and_anchors_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The `run`, again\n# A\n# A\n[a](#the-run-again) [b](page.md#a-1)\n\n"
        "| x |\n|---|\n| [c](#a-2) ![d](gone.png) |\n"
    )
    assert dead_links(page) == ["#a-2", "gone.png"]


@each_page
def test_links_and_anchors_resolve(page):
    assert dead_links(page) == []


@each_page
def test_named_source_files_exist(page):
    code = [token.content for token in inline_tokens(page) if token.type == "code_inline"]
    named = [text for text in code if SOURCE_PATH.fullmatch(text)]
    assert [path for path in named if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("count", [7, 19])
def test_the_sketch_numbers_strands_as_a_case_does(count):
    group = ElementTree.parse(DOCS / "images" / "section.svg").find(f".//*[@id='strands-{count}']")
    labels = {int(text.text): text for text in group.findall("{*}text")}
    drawn = np.array([[float(labels[n + 1].get(axis)) for axis in "xy"] for n in range(count)])
    drawn = (drawn - drawn[0]) * [1, -1]  # an SVG's y points down
    assert drawn / drawn[1, 0] == pytest.approx(ring_layout(count), abs=0.01)


def test_the_citation_names_this_version():
    assert f"\nversion: {tendonfem.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
