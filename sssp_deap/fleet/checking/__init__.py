"""The checker of plans. It works from the rules, and never from the searches' tables."""
