"""Kernels for halfspace depth and its regions."""
