"""Batch files as people and their tools save them, read into parameter sets. Nothing is run."""
