"""The paper and a few steps beyond it, a file for each idea.

The paper, in the order of the notebooks:

- `models.py`, `weights.py`, `designs.py`: f, v, ξ and its runs (2.1). Notebooks 00–01.
- `information.py`: M(ξ) and the variance V. Notebook 00.
- `lack_of_fit.py`: B(g, ξ) and the LOF-efficiency. Notebooks 01–02.
- `sensitivity.py`, `certificates.py`: d = P²/V and Theorem 3.1. Notebook 03.
- `theorem_3_2.py`: q_i, p_i and α₀. Notebooks 04–05.
- `criteria.py`: the criteria of Theorem A.1. Notebooks 07 and 10.

Beyond the paper:

- `optima.py`: a numerical optimum for any r, criterion and model, and a design's
  efficiency against the classical optimum. Notebooks 09–10.
- `worst_case.py`: Definition 2.1 among fewer alternatives. Notebook 13.
- `alpha1` in `theorem_3_2.py`: a value for the α₁ that the paper mentions. Notebook 15.
- In `certificates.py`, the bound on the efficiency of a design that is not optimal.
  Notebook 03.
- A model's `scatter`, for a variance that changes with x. Notebook 10.
- The `step` of `Design.runs`, which rounds the runs to an instrument's settings.

The files compute in a *working basis* φ, which spans the same curves as f but keeps its
digits. Read φ as f, and leave `machinery/` for later.
"""
