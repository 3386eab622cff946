"""What each browser tab has open, and where it is kept."""
