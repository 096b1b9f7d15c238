"""The paper, a file for each idea. In the order of the notebooks:

- `models.py`, `weights.py`, `designs.py`: f, v, ξ and its runs (2.1). Notebooks 00–01.
- `information.py`: M(ξ) and the variance V. Notebook 00.
- `lack_of_fit.py`: B(g, ξ) and the LOF-efficiency. Notebooks 01–02.
- `sensitivity.py`, `certificates.py`: d = P²/V and Theorem 3.1. Notebook 03.
- `theorem_3_2.py`: q_i, p_i and α₀. Notebooks 04–05; for α₁, notebook 15.
- `criteria.py`: the criteria of Theorem A.1. Notebooks 07 and 10.
- `optima.py`: the optimum for any r and any criterion. Notebooks 09–10.
- `worst_case.py`: Definition 2.1 among fewer alternatives. Notebook 13.

They compute in a *working basis* φ, which spans the same curves as f but keeps its
digits. Read φ as f, and leave `machinery/` for later.
"""
