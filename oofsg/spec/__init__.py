"""Private. A run's options and settings, and the rules for which shortcuts they allow."""
