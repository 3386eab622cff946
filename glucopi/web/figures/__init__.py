"""Charts, as the plain dictionaries that Plotly draws. They are far quicker than its classes."""
