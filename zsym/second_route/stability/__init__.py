"""The checks of stability."""
