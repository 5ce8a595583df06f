"""Kernels for density estimates and neighbour graphs."""
