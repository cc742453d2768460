"""Changes on the 1-9 scale that make judgments acceptable: few, unreversed, and small."""
