"""Bending capacity of a prestressed girder with corroded strands (Belletti and Ravasini)."""
