"""The files of the series, and where they are."""

from pathlib import Path

# Listed by name, so that a reader's own files in the same folder are never handed out.
SERIES = (
    "00_start_here.ipynb",
    "01_section_2_definitions.ipynb",
    "02_theorem_2_2.ipynb",
    "03_theorem_3_1.ipynb",
    "04_theorem_3_2.ipynb",
    "05_table_1.ipynb",
    "06_bayesian_interpretation.ipynb",
    "07_appendix_proofs.ipynb",
    "08_every_number.ipynb",
    "09_beyond_alpha_0.ipynb",
    "10_other_criteria_and_models.ipynb",
    "11_power.ipynb",
    "12_your_own_experiment.ipynb",
    "13_a_guarantee_for_n_runs.ipynb",
    "14_rival_designs.ipynb",
    "15_closed_forms_and_limits.ipynb",
)
LECTURE = "lecture.ipynb"

_PACKAGE = Path(__file__).parents[1]
_IN_A_WHEEL = _PACKAGE / "notebooks"
_IN_A_CLONE = _PACKAGE.parent / "notebooks"
SHIPPED = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _IN_A_CLONE
