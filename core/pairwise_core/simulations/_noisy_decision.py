"""Weights as they might have come out, had the judgments erred differently."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import softmax

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.decisions import Mode, Node, pooled, synthesise
from pairwise_core.indices import (
    TIE,
    Measures,
    Method,
    StackMeasures,
    connected_measures,
    reciprocal,
)
from pairwise_core.judgments import Judgments
from pairwise_core.kernels import Floats

# With one redundant comparison the noise has no finite variance, and a draw could overflow.
_LARGEST_NOISE = 10.0


class NoisyDecision:
    """Judgments or a hierarchy, whose log judgments have independent normal errors.

    Unless `noise` gives their standard deviation, it is estimated from all the residuals
    together. Each sample then draws its own noise from that estimate's chi-squared law, as a
    t-interval does; otherwise few redundant comparisons would give intervals that are too narrow.
    """

    def __init__(
        self, subject: Judgments | Node, method: Method, mode: Mode, noise: float | None
    ) -> None:
        self._method, self._mode = method, mode
        self._measures: dict[Node, Measures] = {}
        self.warnings: list[Notice] = []
        self._root = subject if isinstance(subject, Node) else Node([], "", [], subject)
        for node in self._root.walk():
            self._measure(node)
        self.sizes = [measures.size for measures in self._measures.values()]
        self._freedom = 0
        if noise is None:
            self._freedom = sum(measures.redundant for measures in self._measures.values())
            if not self._freedom:
                message = (
                    "No comparison can be checked against the others, so their noise cannot be "
                    "estimated. Give noise, the standard deviation of a judgment's logarithm: "
                    "0.3 is an error of about a third."
                )
                raise PairwiseError.at("noise_required", "/noise", message)
            noise = math.sqrt(sum(each.ss for each in self._measures.values()) / self._freedom)
        self.noise = noise

        if not self._measures:
            message = "Direct weights get no noise, and there are no judgments: nothing was varied."
            self.warnings.append(Notice("no_noise", message))
        elif self._freedom and not noise:
            message = (
                "The judgments are perfectly consistent, so the estimated noise is 0. That does "
                "not make them certain: give noise to see what errors would do."
            )
            self.warnings.append(Notice("no_noise", message))

    def _measure(self, node: Node) -> None:
        source = node.source
        try:
            if isinstance(source, list):
                source, group = pooled(source, self._method)
                self.warnings += group.warnings
            if isinstance(source, Judgments):
                self._measures[node] = connected_measures(source)
                self.warnings += source.warnings
        except PairwiseError as error:
            raise (node.restate(error) if node.path else error) from None

    def weights(self) -> Floats:
        """The weights of the judgments as they were given."""
        weights: Floats = softmax(self._log_scores(np.zeros(1), np.random.default_rng(0))[0])
        return weights

    def sample(self, count: int, random: np.random.Generator) -> tuple[Floats, NDArray[np.intp]]:
        """For each sample, a row of weights and a row of ranks counted from 0."""
        noise = np.full(count, self.noise)
        if self._freedom:
            noise *= np.sqrt(self._freedom / random.chisquare(self._freedom, count))
        logs = self._log_scores(np.minimum(noise, _LARGEST_NOISE), random)
        ranks = (logs[:, None, :] > logs[:, :, None] + TIE).sum(axis=2)
        return softmax(logs, axis=1), ranks

    def _log_scores(self, noise: Floats, random: np.random.Generator) -> Floats:
        def log_weights(node: Node) -> Floats:
            measures = self._measures[node]
            upper = measures.logs[np.triu_indices(measures.size, 1)]
            noisy = upper + noise[:, None] * random.standard_normal((len(noise), len(upper)))
            return StackMeasures(reciprocal(noisy, measures.size)).log_weights(self._method)

        def local(node: Node) -> Floats:
            if isinstance(node.source, np.ndarray):
                return np.tile(node.source, (len(noise), 1))
            return softmax(log_weights(node), axis=1)

        if not self._root.children and self._root in self._measures:
            return log_weights(self._root)  # These still differ where weights underflow.
        return np.log(np.maximum(synthesise(self._root, local, self._mode), np.finfo(float).tiny))
