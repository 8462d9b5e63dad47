"""A time-indexed MILP of all the rules, for small and medium instances. Start at `model.py`."""
