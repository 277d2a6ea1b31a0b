"""Variable loads: where to place them, and what they do at once to the aged beam."""
