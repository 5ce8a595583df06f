"""Copies of the lessons, hand-outs, assignments and marking. It knows nothing of the explorers."""
