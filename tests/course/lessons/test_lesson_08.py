"""Lesson 08: its checker, and its claims about random outcomes."""

import numpy as np

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "08.1": (0.393, "mass"),
    "08.2": (8 * np.pi, "square root"),
    "08.3": ([-1.2, -1.2], "too small"),
}
