"""The web app. Only this package and pages/ import Dash or Flask."""
