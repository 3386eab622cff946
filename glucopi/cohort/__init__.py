"""Many people at once.

``intake`` makes a study's design, ``compare`` works out its results, and ``present`` shows them.
``api`` and ``build_reference`` join those steps.
"""
