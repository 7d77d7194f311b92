"""One file for each task or method, grouped by topic."""
