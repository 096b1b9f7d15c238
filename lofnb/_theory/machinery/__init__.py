"""What makes the formulas accurate in floating point, and the steps of the solver."""
