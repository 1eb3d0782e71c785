"""How a method is declared, run, and gives its results."""
