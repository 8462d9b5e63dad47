"""The statistics of a study: samples of runs, tests within an instance, and ranks across them."""
