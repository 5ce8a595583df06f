"""Lesson 03: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "03.1": (1.522, "radius"),
    "03.2": (0.05, "Raise"),
    "03.3": (0.002, "not 4"),
}
