"""What both problems share: targets, rules, setup models and results."""
