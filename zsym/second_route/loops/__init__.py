"""The checks of loop analysis."""
