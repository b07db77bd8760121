"""The force and strain at which a pitted strand ruptures."""
