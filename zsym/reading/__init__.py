"""From what a user gives to SymPy and exact algebra."""
