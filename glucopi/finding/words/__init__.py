"""The finding in words. These modules import the numbers, and never the reverse."""
