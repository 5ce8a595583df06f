"""Kernels that count cells, measure them and join rows into level sets."""
