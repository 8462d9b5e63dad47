"""The DEAP toolbox for choosing among requests. Start at `assembly.py`."""
