"""Tolerances for floating-point rounding. Each is relative, so that units do not matter."""

#: The checker lets a budget or a store be overdrawn by this share of its size. Plans keep within
#: half of that, and bounds allow for twice as much.
OVERDRAFT = 1e-9
PLAN_OVERDRAFT = OVERDRAFT / 2
BOUND_OVERDRAFT = 2 * OVERDRAFT
#: A sum on the way to a bound is raised by this share of the size of its terms.
SUM_ERROR = 1e-12
#: A weight and a bound that differ by less than this share are taken to be equal.
NO_GAP = 1e-10
