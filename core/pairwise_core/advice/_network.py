"""The comparison graph as an electrical network, whose resistances measure what is unknown."""

import numpy as np

from pairwise_core.kernels import Floats, Integers


def grounded_inverse(links: Floats, roots: list[int]) -> Floats:
    """Invert the Laplacian of `links`, with one vertex of each component tied to the ground."""
    laplacian = np.diag(links.sum(axis=1)) - links
    laplacian[roots, roots] += 1
    return np.ascontiguousarray(np.linalg.inv(laplacian), np.float64)


def links_of(values: Floats) -> Floats:
    """1 for each known pair, else 0."""
    links: Floats = ~np.isnan(values) - np.eye(len(values))
    return links


class Edges:
    """The known pairs `i < j`, and how well the other comparisons check each."""

    def __init__(self, values: Floats, roots: list[int]) -> None:
        """`roots` holds one alternative of each connected part."""
        links = links_of(values)
        inverse = grounded_inverse(links, roots)
        rows, columns = np.nonzero(np.triu(links))
        resistance = inverse[rows, rows] + inverse[columns, columns] - 2 * inverse[rows, columns]
        # A bridge has resistance 1. Any other edge has at most 1 - 1/n.
        checked = resistance < 1 - 0.5 / len(values)
        self.bridges: list[list[int]] = np.column_stack([rows, columns])[~checked].tolist()
        self.rows, self.columns = rows[checked], columns[checked]
        self.redundancy = 1 - resistance[checked]
        self._inverse = inverse

    def errors(self, residuals: Floats) -> Floats:
        """How far each checked comparison's logarithm is from what the others imply."""
        errors: Floats = residuals[self.rows, self.columns] / self.redundancy
        return errors

    def response_to(self, pair: int) -> Floats:
        """How all the residuals move when one comparison's logarithm rises by 1."""
        shifts = self._inverse[self.rows[pair]] - self._inverse[self.columns[pair]]
        moved: Floats = shifts[self.columns] - shifts[self.rows]
        moved[pair] += 1
        return moved

    def response(self, pairs: Integers, moves: Floats) -> Floats:
        """The sum of `response_to` each of some pairs, times its move."""
        size = len(self._inverse)
        pull = np.bincount(self.rows[pairs], moves, size)
        shifts = self._inverse @ (pull - np.bincount(self.columns[pairs], moves, size))
        moved: Floats = shifts[self.columns] - shifts[self.rows]
        moved[pairs] += moves
        return moved
