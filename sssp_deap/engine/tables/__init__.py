"""From an Instance to the arrays that the kernels read, whose fields `kernels.tables` describes.

Start with `problem_data.ProblemData`, which assembles them from the parts that the other modules
build. `relaxed` and `scalarised` are its variants for a bound and for several objectives.
"""
