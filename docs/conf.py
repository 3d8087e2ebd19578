"""Builds the manual as a site: ``sphinx-build docs docs/_build``."""

from importlib import metadata

project = "sav-plugins"
release = metadata.version(project)
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]

myst_heading_anchors = 3
default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give the types
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_param = False
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
