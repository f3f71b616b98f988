"""Private. These modules mine rare patterns depth-first, several levels ahead of the level loop.

A subtree here is a part of the search tree: all patterns that grow from one pattern, its root. The
alternative is called the joins, by which the level loop counts one level at a time in each shard.
"""
