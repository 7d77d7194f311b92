"""The one grammar for plain text, Unicode and LaTeX, and the tree that it makes."""
