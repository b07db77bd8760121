"""Tendon force from measured vibration."""
