"""The planner, its bound and the DEAP operators. They read an Instance."""
