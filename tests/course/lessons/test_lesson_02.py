"""Lesson 02: its checker, and its claims about random outcomes."""

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "02.1": (1.93, "lens"),
    "02.2": (0.0083, "sign"),
    "02.3": (16_000, "on the line"),
}
