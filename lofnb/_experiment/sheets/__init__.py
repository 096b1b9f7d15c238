"""The steps behind `read_runs` and `write_runs`.

`text_files` or `workbooks` turns a file into rows of `cells`, among which `tables`
finds the header and the chosen columns. `runs` turns those into numbers, and asks:

- `extent`: where does the table end, and is its first row part of the header?
- `shifts` and `cut_numbers`: do the cells stand under their names?
- `decimal_marks`: what does 1,234 mean?
- `doubts`, with `fit_results` and `formulas`: what deserves a warning?

`writing` goes the other way.
"""
