"""Lesson 06: its checker, and its claims about random outcomes."""

import numpy as np

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "06.1": (0.2, "Subtract"),
    "06.2": (lambda births, merges, alpha: np.sum(births >= alpha), "have merged"),
    "06.3": ([0.5, 0.9], "too large"),
}
