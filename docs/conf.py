"""Sphinx settings for the web edition. `make book` builds it through tools/book.py."""

project = "lofnb"
author = "the lofnb authors"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx-mathjax-offline",
    "edition.formulas",
]
exclude_patterns = ["jupyter_execute"]
default_role = "code"

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True  # A display need not have blank lines round it.
myst_heading_anchors = 3
nb_execution_mode = "off"  # The stored outputs are the tested ones.
nb_render_markdown_format = "myst"
nb_merge_streams = True
# One size for all formulas, without measuring the text round each of them.
mathjax3_config = {"chtml": {"matchFontHeight": False, "scale": 1.1}}

autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_attr_annotations = False

html_theme = "sphinx_book_theme"
html_title = "lofnb"
templates_path = ["web/templates"]
html_static_path = ["web/static"]
html_css_files = ["site.css", ("print.css", {"media": "print"})]
html_js_files = [
    "hide-code.js",  # At once, so that hidden code does not flash up.
    *(
        (f"{name}.js", {"defer": "defer"})
        for name in ["fit", "enlarge", "sliders", "download", "print", "place"]
    ),
]
html_domain_indices = False
html_copy_source = False
html_show_search_summary = False  # An excerpt would show its formulas as raw TeX.
html_show_copyright = False
html_theme_options = {
    "article_header_end": ["notebook-buttons.html", "article-header-buttons.html"],
    "use_download_button": False,  # It would offer the page's source, not the notebook.
    "use_fullscreen_button": False,
    "home_page_in_toc": True,
    "navbar_persistent": [],
    "footer_content_items": [],
    "pygments_light_style": "github-light-high-contrast",
    "pygments_dark_style": "github-dark-high-contrast",
}
html_context = {"default_mode": "auto"}
