"""From bytes to tables of text that remember their file and row."""
