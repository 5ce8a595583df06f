"""Lesson 00: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "00.1": (2, "divide"),
    "00.2": (0.2, "2 components"),
    "00.3": ([54, 80], "order"),
}
