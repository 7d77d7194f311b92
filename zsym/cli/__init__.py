"""The zsym command."""
