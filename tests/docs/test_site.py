"""The site builds without a warning, and is whole."""

import shutil
import subprocess
import sys
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import tendonfem
from tests.docs.pages import ROOT


class Parsed(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.loaded = {""}, [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.ids.add(given.get("id"))
        if address := given.get("href") or given.get("src"):
            (self.links if tag == "a" else self.loaded).append(urlsplit(address))


def broken_links(pages):
    for path, page in pages.items():
        yield from ((path.name, link.geturl()) for link in page.loaded if link.netloc)
        for link in page.links + page.loaded:
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            has_anchor = target not in pages or unquote(link.fragment) in pages[target].ids
            if not link.scheme and not (target.exists() and has_anchor):
                yield path.name, link.geturl()


def test_the_site_builds_with_its_api_equations_and_gallery(tmp_path):
    # In a copy, because the gallery writes its pages among the sources.
    shutil.copytree(ROOT / "docs", tmp_path / "docs", ignore=shutil.ignore_patterns("gallery"))
    for entry in ROOT.iterdir():
        if entry.name != "docs":
            (tmp_path / entry.name).symlink_to(entry)
    site = tmp_path / "built"
    command = [sys.executable, "-m", "sphinx", "-W", "-q", tmp_path / "docs", site]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

    pages = {path.resolve(): Parsed(path) for path in site.rglob("*.html")}
    assert list(broken_links(pages)) == []
    api = pages[(site / "reference/functions-and-classes.html").resolve()]
    assert {f"tendonfem.{name}" for name in tendonfem.__all__ if name[0] != "_"} <= api.ids
    assert "<mfrac>" in (site / "explanation/elements.html").read_text("utf-8")
    assert "deviator" in (site / "searchindex.js").read_text("utf-8")
    for script in (ROOT / "examples/gallery").glob("*.py"):
        assert (site / f"_images/sphx_glr_{script.stem}_001.png").is_file()
