"""Pickles that were made with releases 1.0 and 1.1 look for `Settings` under this name."""

from oofsg.spec.settings import Settings

__all__ = ["Settings"]
