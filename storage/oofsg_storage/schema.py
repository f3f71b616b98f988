"""The persistent classes of a store.

Their state is limited to None, bool, int, float, str, bytes, tuple, list, dict, each other, the
blocks, IOBTree and OOBTree. Anything else, a set included, fails the commit.
"""

from persistent import Persistent


class Catalog(Persistent):
    """The root object."""
