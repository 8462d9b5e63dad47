"""TCDGA, the truncated Cauchy distribution based genetic algorithm, as DEAP primitives.

The paper is Sheng-Yi Li, Yi-Yao Yeh and Feng-Tai Hwang, "A Scenario Based Optimal Scheduling
Algorithm for Earth Observing Satellites". Numbers in brackets, such as (17), are its equations.
One satellite passes over N targets in a given order, and each target needs a start time within
its time opportunity window (TOW). That problem is in `sssp_deap.single`.

Step  What the paper does                                  File
----  ---------------------------------------------------  -----------------
      A chromosome is a start time for each target (10).   individual.py
A     Draw M feasible chromosomes, gene by gene.           initialization.py
B, D  Mate random pairs until there are M children.        crossover.py
C, E  Keep the better half of parents and children.        selection.py
F     Repeat D and E until the best value stops changing.  algorithm.py

Step A draws from distributions.py (19-25), and evaluation.py has the fitness (14-16).
The stopping rules of step F are in `sssp_deap.runs`.

The rest is ours: mutation.py, local_search.py and repair.py, which share moves.py; toolbox.py,
which registers the primitives; and compiled/, which runs the same steps in Numba.
"""
