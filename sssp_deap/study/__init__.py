"""Study folders. `sweeps` writes them and `reports` reads them, and neither knows the other."""
