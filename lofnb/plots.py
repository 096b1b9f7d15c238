"""The figures of the series, in one colour-blind-safe style.

Atoms are always blue and floors orange. The true response is a black line and a fitted
curve a dashed purple one: `TRUTH` and `FIT` hold those styles as keywords for
`Axes.plot`. On a dark background `curves` draws the truth in the colour of the text.
Each function that draws returns its axes.
"""

from ._display.design_figures import draw_designs as designs
from ._display.figures import FIT, TRUTH, curves, panels, runs, style
from ._display.labels import as_text

__all__ = ["FIT", "TRUTH", "as_text", "curves", "designs", "panels", "runs", "style"]
