"""The parts of an explorer: its canvas, controls, captions and saving."""
