"""Controller design by polynomials and by the root locus."""
