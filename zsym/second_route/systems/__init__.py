"""The checks of systems and their responses."""
