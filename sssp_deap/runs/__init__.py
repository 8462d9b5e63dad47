"""DEAP machinery for any problem."""
