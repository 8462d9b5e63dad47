"""The paper's four algorithms in Numba, for `engine="compiled"`."""
