"""The parts of tools/book.py, which builds the web edition.

`grid` chooses the slider settings, `frames` draws them, `controls` writes a slider's
HTML, `pages` turns a notebook into a page, `downloads` offers its files, and `site`
runs Sphinx on the pages. `index_entries` leads the search to the paper's theorems,
`run_notes` removes what is meant for JupyterLab alone, and `wheel` builds the package
for the site to offer. `formulas` is an extension that docs/conf.py gives to Sphinx.
`slide_cells` and `deck` make the lecture's slides, which `deck_pdf` prints in the
browser that `chromium` starts. `solutions` also serves the reader's working copy.
"""
