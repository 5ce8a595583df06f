"""Lesson 10: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "10.1": (1 / 4, "twice"),
    "10.2": (1 / 3, "flatter"),
    "10.3": (8, "cube root"),
}
