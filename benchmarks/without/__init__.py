"""Put on the import path of a command that is timed without one of its speed tricks."""
