"""What lets the pickles and programs of earlier releases keep working."""
