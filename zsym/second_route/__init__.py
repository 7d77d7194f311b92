"""A check for each result, from a task's inputs and that value alone.

A check takes the inputs first and the value last, and returns True if the value is right and
complete. It finds that out by another method than the task's, and knows nothing of the working.
"""
