"""The public functions that take any kind of problem.

`solve`, `plan`, `pareto` and a sweep all describe their run in a `RunSpec` (spec.py), and hand it
to `run_algorithm` (run.py).
"""
