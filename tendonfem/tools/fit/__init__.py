"""Fit keys of a case to measurements on the tendon."""
