"""What every layer shares: text, findings, options and the vocabulary of tables."""
