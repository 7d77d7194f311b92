"""Analysis of a feedback loop."""
