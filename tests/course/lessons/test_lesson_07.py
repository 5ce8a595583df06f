"""Lesson 07: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "07.1": (0.6, "cost"),
    "07.2": (0.683, "mass"),
    "07.3": (0.9, "too large"),
}
