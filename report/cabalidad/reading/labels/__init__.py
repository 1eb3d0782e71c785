"""What the text of a cell means, in Spanish, English, Portuguese and French."""
