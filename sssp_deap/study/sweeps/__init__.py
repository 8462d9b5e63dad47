"""Making runs and storing them. Start at `sweeping.py`."""
