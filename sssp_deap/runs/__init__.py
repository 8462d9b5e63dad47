"""What any search needs round its loop: limits, seeds, a logbook, and the best so far."""
