"""What a run is given: typed values and their names, a kernel's cells, and its environment."""
