"""The local page on which strands are broken and corroded by hand."""
