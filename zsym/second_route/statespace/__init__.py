"""The checks of state space."""
