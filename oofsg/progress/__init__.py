"""Private. What the work tells of its progress, and how that is shown."""
