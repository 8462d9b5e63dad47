"""The compiled core for fleets: editing a plan, local search, paths and crossover."""
