"""Lesson 09: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "09.1": (4000, "square root"),
    "09.2": (0.513, "variable itself"),
    "09.3": (lambda t, heights: heights.max(), "height"),
}
