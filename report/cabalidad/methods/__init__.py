"""One entry per method, in a folder per family of methods."""
