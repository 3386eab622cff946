"""Charts, as the plain dictionaries that Plotly draws. They are far quicker than its classes.

The app sends them to the browser as they are, and ``style.to_plotly`` makes objects of them.
"""
