"""Lesson 11: its checker, and its claims about random outcomes."""

import numpy as np

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "11.1": (4 / 5, "fewer"),
    "11.2": (lambda values, k: np.log(np.sort(values)[-k:]).mean(), "threshold"),
    "11.3": (0.1 * 4**-0.5, "1/gamma"),
}
