"""Residuals on the edges of a graph, in the forms that the kernels take."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pairwise_core.kernels import Floats, Integers

Links = NDArray[np.bool_]


class Graph:
    def __init__(self, residuals: Floats) -> None:
        self.residuals = residuals
        self.size = len(residuals)

    @cached_property
    def links(self) -> Links:
        known = ~np.isnan(self.residuals)
        np.fill_diagonal(known, False)
        return known

    @cached_property
    def edges(self) -> int:
        return int(np.count_nonzero(self.links)) // 2

    @cached_property
    def adjacency(self) -> tuple[Integers, Integers, Floats]:
        starts = np.concatenate([[0], np.cumsum(self.links.sum(axis=1))])
        return starts, np.flatnonzero(self.links) % self.size, self.residuals[self.links]
