"""The paper's problem: choose the start times of one pass whose targets all fit.

Numbers in brackets, such as (8), are equations of the paper, which `sssp_deap.tcdga` cites.
"""
