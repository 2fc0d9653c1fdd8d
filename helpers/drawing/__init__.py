"""Figures: their page and layout, pictures of runs and of parameters, and sliders."""
