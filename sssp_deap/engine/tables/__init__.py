"""From an Instance to the arrays that the kernels read."""
