"""Lesson 13: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "13.1": (4.3667, "thousands"),
    "13.2": (193.9, "codes"),
    "13.3": (1, "too small"),
}
