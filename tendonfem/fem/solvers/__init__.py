"""Sparse matrices, and the linear and eigenvalue solvers."""
