"""Weights as they might have come out, had the judgments erred differently."""

import math

import numpy as np
from scipy.special import softmax

from pairwise_core._analysis import connected_measures
from pairwise_core._errors import PairwiseError
from pairwise_core._judgments import Judgments
from pairwise_core._kernels import Floats
from pairwise_core._measures import Measures, Method
from pairwise_core._simulation.stack import StackMeasures, reciprocal
from pairwise_core._tree import Mode, Node, pooled, synthesise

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
        if isinstance(subject, Judgments):
            self._root = Node([], "", list(subject.labels), subject)
            self._measures[self._root] = connected_measures(subject)
        else:
            self._root = subject
            for node in subject.walk():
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
                raise PairwiseError._at("noise_required", "/noise", message)
            noise = math.sqrt(sum(each.ss for each in self._measures.values()) / self._freedom)
        self.noise = noise

    def _measure(self, node: Node) -> None:
        source = node.source
        try:
            if isinstance(source, list):
                source, _ = pooled(source, self._method)
            if isinstance(source, Judgments):
                self._measures[node] = connected_measures(source)
        except PairwiseError as error:
            raise node.restate(error) from None

    def weights(self) -> Floats:
        """The weights of the judgments as they were given."""
        weights: Floats = self._scores(np.zeros(1), np.random.default_rng(0))[0]
        return weights

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        """A row of weights for each sample."""
        noise = np.full(count, self.noise)
        if self._freedom:
            noise *= np.sqrt(self._freedom / random.chisquare(self._freedom, count))
        return self._scores(np.minimum(noise, _LARGEST_NOISE), random)

    def _scores(self, noise: Floats, random: np.random.Generator) -> Floats:
        def local(node: Node) -> Floats:
            if isinstance(node.source, np.ndarray):
                return np.tile(node.source, (len(noise), 1))
            measures = self._measures[node]
            upper = measures.logs[np.triu_indices(measures.size, 1)]
            noisy = upper + noise[:, None] * random.standard_normal((len(noise), len(upper)))
            stack = StackMeasures(reciprocal(noisy, measures.size))
            return softmax(stack.log_weights(self._method), axis=1)

        scores = synthesise(self._root, local, self._mode)
        weights: Floats = scores / scores.sum(axis=1, keepdims=True)
        return weights
