"""What stands on the core. A tool is a folder here and a row in `tendonfem.registry`."""
