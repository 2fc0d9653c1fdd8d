"""Floats in time: coordinates, generated rates, integration, and the search for a cycle."""
