"""The parts of tools/book.py, which builds the web edition.

`grid` chooses the slider settings, `frames` draws them, `controls` writes a slider's
HTML, `pages` turns a notebook into a page, `downloads` offers its files, and `site`
runs Sphinx on the pages. `formulas` is an extension that docs/conf.py gives to Sphinx.
`slide_cells` and `deck` make the lecture's slides, which `deck_pdf` prints in the
browser that `chromium` starts. `solutions` also serves the reader's working copy.
"""
