"""Wire rupture in a wire-wound tank."""
