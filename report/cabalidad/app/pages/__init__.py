"""The steps of the page, in order: files, reading, checks, results and publishing."""
