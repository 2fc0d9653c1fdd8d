"""A run's folder: its record, its page, SBML, and how its files are exchanged."""
