"""From the counts that a reader found to the clean form."""
