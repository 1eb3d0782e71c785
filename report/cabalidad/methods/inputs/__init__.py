"""The data that several families of methods prepare in the same way, or take from another method."""
