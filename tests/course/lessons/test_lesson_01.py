"""Lesson 01: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "01.1": (3 / 16, "both orders"),
    "01.2": (lambda data, x, tau: 0.9, "too large"),
    "01.3": (0.01, "too small"),
}
