"""Read a logger's file as channels of acceleration."""
