"""Pieces of page, built from results. They hold no state and do no science."""
