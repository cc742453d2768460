"""Each kernel gives the same compiled and uncompiled."""

import copy

import numpy as np
import pytest

from pairwise_core.kernels import linear, sampling
from pairwise_core.kernels._compiling import KERNELS
from tests.core.kernels import cycle_samples, samples

SAMPLES = samples.SAMPLES | cycle_samples.SAMPLES


def outcome(function, arguments):
    """What it returns, and its arguments, which it may have changed."""
    arguments = copy.deepcopy(arguments)
    result = function(*arguments)
    return [*(result if isinstance(result, tuple) else [result]), *arguments]


@pytest.mark.parametrize("kernel", KERNELS, ids=lambda kernel: kernel.__name__)
def test_both_ways_agree(kernel):
    assert SAMPLES.get(kernel), "Give this kernel some samples."
    for arguments in SAMPLES[kernel]:
        plain, compiled = (outcome(f, arguments) for f in (kernel.uncompiled, kernel.compiled()))
        for ours, theirs in zip(plain, compiled, strict=True):
            assert type(ours) is type(theirs)
            np.testing.assert_allclose(ours, theirs, rtol=1e-12, atol=0, strict=True)


@pytest.mark.parametrize("logs", [np.zeros((4, 4))[::2, ::2], np.zeros((2, 2), int), np.zeros(2)])
def test_both_ways_refuse_the_same_arguments(logs):
    for function in (linear.fit.uncompiled, linear.fit.compiled()):
        with pytest.raises(TypeError):
            function(logs)


def test_an_uncompiled_kernel_leaves_the_callers_random_numbers_alone():
    before = np.random.get_state()[1].tolist()  # noqa: NPY002
    sampling.sample_cycles.uncompiled(*SAMPLES[sampling.sample_cycles][0])
    assert np.random.get_state()[1].tolist() == before  # noqa: NPY002
