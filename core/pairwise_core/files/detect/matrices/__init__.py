"""Finding matrices among titles, totals and working copies."""
