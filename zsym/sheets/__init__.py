"""Problem files: reading them, solving them under a time limit, assembling the document."""
