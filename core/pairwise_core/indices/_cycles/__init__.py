"""Indices that range over every cycle or path: exact where affordable, honest beyond."""
