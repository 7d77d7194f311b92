"""The checks of controller design."""
