"""How `make docs` builds the site from the Markdown pages, the docstrings and examples/gallery."""

import logging
import re

import pyvista
from docutils import nodes
from docutils.utils.math import MathError
from docutils.utils.math.latex2mathml import tex2mathml
from sphinx.util.logging import getLogger

import tendonfem

project, release = "tendonfem", tendonfem.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
html_theme, html_title = "furo", f"tendonfem {release}"
html_static_path, html_css_files = ["_static"], ["site.css"]
html_favicon = "../tendonfem/tools/explorer/static/icon.svg"
html_show_copyright = html_copy_source = False
html_math_renderer = "mathml"

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4

default_role = "code"  # the docstrings use single backticks, as Markdown does
autodoc_member_order, autodoc_typehints, autodoc_class_signature = "bysource", "none", "separated"
autodoc_default_options = {"exclude-members": "__init__, __new__, model_config, model_post_init"}
autodoc_preserve_defaults, napoleon_use_ivar, add_module_names = True, True, False

logging.getLogger("tendonfem").setLevel(logging.WARNING)  # or the gallery prints every iteration
pyvista.OFF_SCREEN = pyvista.BUILDING_GALLERY = True
sphinx_gallery_conf = {
    "examples_dirs": "../examples/gallery",
    "gallery_dirs": "gallery",
    "filename_pattern": ".",
    "within_subsection_order": "FileNameSortKey",
    "image_scrapers": ("matplotlib", "pyvista"),
    "abort_on_example_error": True,
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": float("inf"),
}


def write_mathml(writer, node):
    """Browsers typeset MathML by themselves, so the site needs no script from the network."""
    try:
        markup = tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block))
    except MathError as error:
        getLogger(__name__).warning(f"{error} in {node.astext()}", location=node)
    else:
        writer.body.append(markup)
    raise nodes.SkipNode


def add_navigation(app, name, source):
    """The front page's lists of links are the site's contents, and read well in the repository."""
    if name == "index":
        for section in source[0].split("\n## ")[1:]:
            pages = re.findall(r"^- \[[^]]+\]\(([\w/-]+)\.(?:md|rst)\)", section, re.MULTILINE)
            options = [":hidden:", f":caption: {section.splitlines()[0]}", ""]
            source[0] += "\n".join(["\n```{toctree}", *options, *pages, "```\n"]) * bool(pages)


def link_to_the_gallery(app, name, source):
    """In the repository a page links to the examples' folder; on the site, to their pictures."""
    source[0] = re.sub(
        r"\(\.\./((?:\.\./)*)examples/gallery\)", r"(\1gallery/index.rst)", source[0]
    )


def setup(app):
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
    app.connect("source-read", link_to_the_gallery)
    app.connect("source-read", add_navigation)
