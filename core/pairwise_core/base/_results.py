"""What every result has in common."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from operator import is_
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import ConfigDict, Field, TypeAdapter
from typing_extensions import TypeAliasType

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Basis = TypeAliasType("Basis", Literal["bounds", "sampling"])
Level = TypeAliasType("Level", Literal["doubt", "note"])
OMIT_IF_NONE = Field(exclude_if=partial(is_, None))
adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)

# The codes that are always doubts. The file reader's depend on the file, so it sets their levels.
_DOUBTS = frozenset(
    {
        "above_best_to_worst",
        "acceptable_excluded",
        "best_not_first",
        "comma_as_decimal",
        "draws_unlinked",
        "eigenvector_unstable",
        "few_people",
        "fills_matter",
        "looks_like_wins",
        "low_consensus",
        "members_unusable",
        "method_matters",
        "no_noise",
        "not_converged",
        "order_inconsistent",
        "pattern_matters",
        "people_held_fixed",
        "pooling_matters",
        "widths_matter",
        "zero_score",
    }
)


class Shown:
    """What can be shown to people: in a line, a notebook, a data frame, a plot or a file."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        # `dataclass` would write a `repr` of every field, unless the class itself has one.
        if "__repr__" not in vars(cls):
            cls.__repr__ = Shown.__repr__  # type: ignore[method-assign]

    def _view(self) -> Any:
        from pairwise_core.reports import view_of  # The core's one import that runs upwards.

        return view_of(self)

    def __repr__(self) -> str:
        return str(self._view().line())

    def _repr_html_(self) -> str:
        return str(self._view().notebook())

    def to_frame(self, table: str | None = None) -> Any:
        """The main table, as a pandas data frame. Pandas must be installed.

        Parameters
        ----------
        table : str, optional
            Another table, such as ``"indices"`` or ``"members"``. An unknown name raises a
            `ValueError` that lists those of this result.
        """
        return self._view().frame(table)

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """A picture, as a matplotlib figure. Raises `TypeError` if this result has none.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw on, such as ``pyplot.figure()`` if you want a window.
        """
        drawn: Figure = self._view().plot(figure)
        return drawn

    def render(self, format: str) -> bytes:
        """The bytes of a report: ``"xlsx"``, ``"csv"`` or ``"html"``. ``"svg"`` is the plot."""
        return bytes(self._view().render(format))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a report. The path's ending, such as ``.xlsx``, is the format of `render`."""
        self._view().save(path)


# Results are plain dataclasses, which are several times cheaper to build than pydantic models.
# Pydantic still writes their JSON and their schema, taking descriptions from the docstrings.
class Result(Shown):
    __slots__ = ()
    __pydantic_config__ = ConfigDict(
        use_attribute_docstrings=True, json_schema_serialization_defaults_required=True
    )

    def to_dict(self) -> dict[str, Any]:
        """The result as the REST API gives it."""
        content: dict[str, Any] = adapter(type(self)).dump_python(self, mode="json")
        return content

    def to_json(self) -> bytes:
        """The result as the REST API sends it."""
        return adapter(type(self)).dump_json(self)


@dataclass(slots=True)
class Choice(Result):
    """One answer to the question that an error or a warning asks."""

    label: str
    """Short enough for a button."""
    options: dict[str, str]
    """Send the same file again with these options added. A `recipe` among them is JSON text."""


@dataclass(slots=True)
class Notice(Result):
    """Something that was reinterpreted, skipped or is doubtful. It does not stop the answer."""

    code: str
    """A stable name, such as `rounded_reciprocal`."""
    message: str
    level: Level = "note"
    """`doubt` if the ranking may be wrong because of it, or else `note`."""
    choices: Annotated[list[Choice] | None, OMIT_IF_NONE] = None
    """Where a file could be read in another way: the options that settle it."""

    def __post_init__(self) -> None:
        if self.code in _DOUBTS:
            self.level = "doubt"


@dataclass(slots=True)
class Pair(Result):
    """Two alternatives to compare."""

    a: str
    b: str


@dataclass(slots=True)
class IndexValue(Result):
    """An index: exact, estimated within `lower` and `upper`, or null with a `reason`."""

    value: float | None
    exact: bool = True
    """False for an estimate, and when there is no value."""
    lower: float | None = None
    upper: float | None = None
    basis: Basis | None = None
    """`bounds` are certain; `sampling` gives a 95% interval."""
    reason: str | None = None
    """Why there is no value, and what to use instead."""


def estimate(value: float, lower: float, upper: float, basis: Basis) -> IndexValue:
    return IndexValue(value, False, lower, upper, basis)


def unavailable(reason: str) -> IndexValue:
    return IndexValue(None, False, reason=reason)
