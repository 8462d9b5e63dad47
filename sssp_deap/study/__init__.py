"""Study folders. `sweeps` writes them, `analysis` compares their runs, and `report` shows that."""
