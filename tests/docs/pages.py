"""Read the README and the pages of the manual."""

import re
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
README = ROOT / "README.md"
DOCS = ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]


@cache
def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def inline_tokens(page):
    return [child for token in tokens(page) for child in token.children or ()]


def code_blocks(page):
    """The language and text of each fenced block, in order."""
    return [(token.info.strip(), token.content) for token in tokens(page) if token.type == "fence"]


def tables(page):
    """Each table as rows of its cells' Markdown, with the header first."""
    found, inside = [], False
    for token in tokens(page):
        if token.type in ("table_open", "table_close"):
            inside = token.type == "table_open"
            found += [[]] * inside
        elif token.type == "tr_open":
            found[-1].append([])
        elif token.type == "inline" and inside:
            found[-1][-1].append(token.content)
    return found


def links(page):
    targets = [token.attrGet("href") or token.attrGet("src") for token in inline_tokens(page)]
    return [target for target in targets if target]


def anchors(page):
    """As GitHub makes them from the headings, with a count after any that repeats."""
    found = []
    for opening, inline in zip(tokens(page), tokens(page)[1:], strict=False):
        if opening.type == "heading_open":
            words = "".join(child.content for child in inline.children)
            found.append(re.sub(r"[^\w\- ]", "", words.lower()).replace(" ", "-"))
    repeats = [found[:index].count(name) for index, name in enumerate(found)]
    return {
        f"{name}-{count}" if count else name for name, count in zip(found, repeats, strict=True)
    }


def prose(page):
    """The page on one line, so that a phrase is found wherever it wraps."""
    return " ".join(page.read_text("utf-8").replace("**", "").split())
