"""Transfer functions, responses and block diagrams."""
