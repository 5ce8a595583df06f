"""Lesson 05: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "05.1": ([1, 1, 2, 2, 2], "higher"),
    "05.2": (0.02, "on the line"),
    "05.3": (2, "Raise"),
}
