"""The paper as a Word document. Only `--word` imports this package, and python-docx with it."""
