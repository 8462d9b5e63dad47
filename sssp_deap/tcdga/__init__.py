"""TCDGA and its relatives, as DEAP primitives and as a compiled engine."""
