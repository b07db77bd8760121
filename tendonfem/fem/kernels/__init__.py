"""The compiled loops of the elements and of the factorisation."""
