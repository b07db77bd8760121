"""The full solid of a run, recovered from its beams when it is asked for."""
