"""The processes of `pairwise serve`: the API, the embedded job store and the workers."""
