"""A tree of criteria: read (`tree`), weighed (`weighing`), summed (`synthesis`, `decision`),
and explained (`breakdown`)."""
