"""Private. Scores of patterns against classes or values, and what is chosen by them."""
