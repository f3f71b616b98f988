"""Private. How a run's settings and a shard become the kernel's tiles, queries and blocks."""
