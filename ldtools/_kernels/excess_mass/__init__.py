"""Kernels that find sets of greatest excess mass, and draw from their limit law."""
