"""The options of an analysis."""

from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    WithJsonSchema,
    model_validator,
)
from typing_extensions import TypeAliasType

from pairwise_core.base import Default, Input, Seed, Share, one_error
from pairwise_core.indices._measures import MethodChoice, Mix
from pairwise_core.indices._random_index import RandomIndexChoice
from pairwise_core.indices._table import INDICES
from pairwise_core.judgments import from_python


def _known_index(name: str) -> str:
    if name not in INDICES:
        import difflib

        close = difflib.get_close_matches(name[:40].lower(), INDICES, 1)
        cure = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(INDICES)}."
        raise ValueError(f"There is no index '{name[:40]}'. {cure}")
    return name


def _at_most_one(weights: list[float]) -> list[float]:
    if sum(weights) > 1 + 1e-12:
        raise ValueError("α and β must not add up to more than 1.")
    return weights


IndexName = TypeAliasType(
    "IndexName",
    Annotated[
        str, AfterValidator(_known_index), WithJsonSchema({"type": "string", "enum": list(INDICES)})
    ],
)

IndexNames = Annotated[
    list[IndexName],
    Field(strict=False, max_length=100, fail_fast=True),
    AfterValidator(lambda names: list(dict.fromkeys(names))),
]


Preset = TypeAliasType("Preset", Literal["classical", "recommended"])
RECOMMENDED = {
    "method": "auto",
    "random_index": "pattern",
    "pooling": "completed",
    "uncertainty": True,
}
"""What the preset stands for."""


class PresetOption(Input):
    # A job stores the options that it stands for, which an older worker knows.
    preset: Annotated[Preset | None, Field(exclude=True)] = None
    """`recommended` stands for `method: auto`, `random_index: pattern`, `pooling: completed` and
    `uncertainty: true`, wherever those are taken. An option that is given wins. By default
    `classical`, which leaves each option at its own default."""

    @model_validator(mode="after")
    def _apply_preset(self) -> Self:
        if self.preset == "recommended":
            given = {name for name in self.model_fields_set if getattr(self, name) is not None}
            for name in RECOMMENDED.keys() & type(self).model_fields.keys() - given:
                setattr(self, name, RECOMMENDED[name])
        return self


class UncertaintyOption(PresetOption):
    uncertainty: bool | None = None
    """Add `lead`, which says how sure the winner is, `intervals` for the weights and, where there
    are members, `panel`. By default as `preset` says."""


class VerdictOptions(PresetOption):
    random_index: Annotated[
        RandomIndexChoice | Annotated[float, Field(ge=1e-12)],
        one_error('Give "simulated", "saaty1980", "pattern" or a positive number.'),
    ] = "simulated"
    """What random answers would score. `simulated` and `saaty1980` are tables, scaled for the
    number of missing pairs. `pattern` simulates the very pairs that are known, and is the best
    choice with gaps. A number is used as it is, such as the result of a `random_index` job."""
    threshold: Annotated[float, Field(ge=0)] = 0.1
    """The largest acceptable consistency ratio."""


class MethodOption(Input):
    method: MethodChoice = "eigenvector"
    """The priorities that decide the ranking. `auto` is `eigenvector` on a complete matrix and
    `geometric` with gaps, where it is the best choice. `buckley` adds `fuzzy_weights`, and makes
    the answers triples if none is one. `auto` picks it if any is."""


class MixOptions(Input):
    alpha: Share = Mix().alpha
    """α of `cycle_alpha` and `triad_alpha`."""
    alpha_beta: Annotated[
        list[Share], Field(strict=False, min_length=2, max_length=2), AfterValidator(_at_most_one)
    ] = Field(default_factory=lambda: list(Mix().alpha_beta))
    """α and β of `cycle_alpha_beta` and `triad_alpha_beta`; by default 0.3 each."""

    @property
    def mix(self) -> Mix:
        return Mix(self.alpha, self.alpha_beta)


class SeedOption(Input):
    seed: Seed = 0
    """Seeds all sampling: the same input and seed give the same answer."""


class AnalysisOptions(SeedOption, MixOptions, VerdictOptions, MethodOption):
    indices: IndexNames | None = None
    """The indices to compute; by default all."""


class MatrixOptions(UncertaintyOption, AnalysisOptions):
    """Those of a matrix that is analysed for its own sake, and not as a member or a node."""


DEFAULTS = AnalysisOptions.model_construct().model_copy(
    update={"method": Default("eigenvector"), "random_index": Default("simulated")}
)
"""For the signatures of functions."""
_ALPHA_BETA = Mix().alpha_beta


def checked_options(
    indices: Any,
    method: Any,
    alpha: Any,
    alpha_beta: Any,
    random_index: Any,
    threshold: Any,
    seed: Any,
    preset: Any,
    uncertainty: Any = None,
) -> MatrixOptions:
    """A Python caller's options. A loop repeats the same ones, so plain ones are checked once."""
    if type(indices) is list:
        indices = tuple(indices)
    given = indices, method, alpha, alpha_beta, random_index, threshold, seed, preset, uncertainty
    # The cache tells True from 1, though not inside a tuple; and any other object might change.
    if alpha_beta is _ALPHA_BETA and (indices is None or type(indices) is tuple):
        try:
            return _remembered(*given)
        except TypeError:  # Something cannot be hashed.
            pass
    return _checked(*given)


def _checked(*given: Any) -> MatrixOptions:
    names = "indices method alpha alpha_beta random_index threshold seed preset uncertainty"
    return from_python(MatrixOptions, dict(zip(names.split(), given, strict=True)))


_remembered = lru_cache(maxsize=64, typed=True)(_checked)
