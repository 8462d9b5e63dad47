"""The compiled simulation of an episode. It uses the words that `engine.kernels` defines."""
