"""Everything ZODB. Private to oofsg, and importing nothing from it."""
