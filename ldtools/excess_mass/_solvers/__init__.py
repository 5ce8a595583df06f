"""Exact and searching solvers for ellipsoids, spheres and polygons."""
