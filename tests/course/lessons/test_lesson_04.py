"""Lesson 04: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "04.1": (4 / 3, "plain mean"),
    "04.2": (0.2, "Smooth more"),
    "04.3": (0, "Halfway"),
}
