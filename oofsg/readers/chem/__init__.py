"""Private. Readers of molecules, which use RDKit."""
