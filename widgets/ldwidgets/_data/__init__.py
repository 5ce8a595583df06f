"""The data panel, its sources, and the base of the explorers that take data."""
