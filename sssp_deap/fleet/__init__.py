"""Many satellites and passes: which requests to serve, by which satellite, and when."""
