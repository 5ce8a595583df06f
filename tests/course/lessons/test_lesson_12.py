"""Lesson 12: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "12.1": (0.0027, "rate"),
    "12.2": (0.0027, "rank"),
    "12.3": (0, "empirical"),
}
