"""From an inspection sheet to a verdict on each tendon."""
