"""Private. Implements the public functions and classes, such as `mine`, `Store` and `Run`.

Programs import those names from `oofsg`, since the modules here may change in any release.
"""
