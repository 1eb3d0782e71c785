"""The results of all methods taken together."""
