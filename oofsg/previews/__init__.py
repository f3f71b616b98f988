"""Private. The arithmetic of `oofsg preview`: which supports to try, and what they foretell."""
