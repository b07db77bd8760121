"""A corroded bundle of wires or strands, after Rugarli (2024)."""
