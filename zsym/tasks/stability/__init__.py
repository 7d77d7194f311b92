"""Where the roots lie."""
