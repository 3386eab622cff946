"""Measure the method on open cohorts. Development code: it is not part of the wheel."""
