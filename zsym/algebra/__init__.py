"""Exact arithmetic, polynomials, sequences and systems. Knows nothing of steps or print."""
