"""Fit a proportional-integral control model to glucose peaks."""
