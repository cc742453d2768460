"""Step two: the tables of judgments in a grid."""
