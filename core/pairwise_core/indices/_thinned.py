"""The measures of complete matrices at every step of losing their pairs, for the study."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pairwise_core.indices._cycles.averages import Averages, from_sums
from pairwise_core.indices._measures import Mix
from pairwise_core.indices._stack import StackMeasures, upper_pairs
from pairwise_core.kernels import Floats, linear, study

_BUNDLE_WIDTH = 96  # Enough to keep the processor's vector units busy, and within its cache.


class ThinnedMeasures(StackMeasures):
    """The same terms as `StackMeasures` gives, several times faster.

    `logs` lists each complete matrix, followed by its `steps − 1` thinnings. Each of those lacks
    all the pairs that the one before it lacks.
    """

    def __init__(self, logs: Floats, steps: int, mix: Mix) -> None:
        super().__init__(logs, mix)
        self._steps = steps

    @cached_property
    def _residual_bundles(self) -> list[Floats]:
        """With -inf for a missing pair and on the diagonal."""
        bundles = []
        for start in range(0, len(self.logs), _BUNDLE_WIDTH):
            bundle = self.residuals[start : start + _BUNDLE_WIDTH].transpose(1, 2, 0)
            bundles.append(np.fmax(bundle, -np.inf, order="C"))
            bundles[-1][range(self.size), range(self.size)] = -np.inf
        return bundles

    @cached_property
    def _ratio_bundles(self) -> list[tuple[Floats, Floats]]:
        """The residuals as ratios, with 0 for no pair; and the degrees."""
        return [study.bundle_ratios(bundle) for bundle in self._residual_bundles]

    @property
    def lambda_excess(self) -> Floats:
        return self._roots(((r.copy(), degrees) for r, degrees in self._ratio_bundles), False)

    @property
    def radius_excess(self) -> Floats:
        scaled = ((r / d[:, None], np.ones_like(d)) for r, d in self._ratio_bundles)
        return self._roots(scaled, True)

    def _roots(self, bundles: Iterator[tuple[Floats, Floats]], per_degree: bool) -> Floats:
        roots = np.concatenate([study.bundle_perron(*bundle) for bundle in bundles])
        if (slow := np.isnan(roots)).any():
            roots[slow] = linear.perron_stack(self.logs[slow], self.scores[slow], per_degree)[0]
        return roots

    @cached_property
    def _averages(self) -> Averages:
        rows, columns = upper_pairs(self.size)
        known = ~np.isnan(self.logs[:, rows, columns])
        lives = np.ascontiguousarray(known.reshape(-1, self._steps, len(rows)).sum(axis=1))
        sums = study.nested_cycle_sums(self.residuals[:: self._steps].copy(), lives, self._steps)
        return from_sums(*sums.reshape(3, -1))

    @cached_property
    def _extremes(self) -> Floats:
        bundles = [study.bundle_heaviest_paths(bundle) for bundle in self._residual_bundles]
        paths = np.concatenate(bundles, axis=2).transpose(2, 0, 1)
        return study.extremes_from_paths(self.residuals, self.scores, np.ascontiguousarray(paths))
