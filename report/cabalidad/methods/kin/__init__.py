"""Adult mortality from the survival of parents, siblings and spouses."""
