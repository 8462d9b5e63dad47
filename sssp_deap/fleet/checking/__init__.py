"""The judge of plans. It works from the rules, never from the search's tables."""
