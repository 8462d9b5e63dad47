"""The names and numbers of a candidate's features, and of a rule's operations."""

FEATURES = tuple(
    "weight chance duration_s wait_s turn_s slack_s later next_rate energy memory budget".split()
)
WEIGHT, CHANCE, DURATION, WAIT, TURN, SLACK, LATER, NEXT, ENERGY, MEMORY, BUDGET = range(
    len(FEATURES)
)

OPERATIONS = "add", "sub", "mul", "div", "min", "max", "neg"
#: In a compiled rule, a feature stands as its number, and these come after.
ADD, SUB, MUL, DIV, MIN, MAX, NEG, CONSTANT = range(len(FEATURES), len(FEATURES) + 8)
