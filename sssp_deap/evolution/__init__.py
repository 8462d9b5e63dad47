"""DEAP primitives, the toolbox and the algorithms. Reads a Problem's tables only."""
