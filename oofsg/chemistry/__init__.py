"""Private. Atoms, fragments and SMARTS: what readers, writers and drawings know of chemistry."""
