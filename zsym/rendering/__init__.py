"""From steps to text, LaTeX, Markdown, HTML, JSON and plots."""
