"""Choose the rows that make one sensor's trace, and put them on one clock.

``scans`` and ``meters`` leave out what is no sensor's reading, and ``clock`` finds real time.
``overlaps`` then makes one trace of the rest, with ``series``, ``disputes`` and ``left_out``.
``steps`` and ``runs`` hold the arithmetic that these share.
"""
