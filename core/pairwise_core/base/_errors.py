"""The errors that the library raises. All are about the input, and say where and why."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from itertools import islice
from typing import Annotated, Self

from pairwise_core.base._results import OMIT_IF_NONE, Choice, Pair, Result

MAX_FAULTS = 20


@dataclass(slots=True)
class Fault(Result):
    """One faulty place in the input."""

    pointer: str
    """A JSON Pointer into the input, such as `/matrix/0/2`."""
    message: str
    cell: Annotated[str | None, OMIT_IF_NONE] = None
    """In a file, the cell as a spreadsheet names it, such as `C4`."""


@dataclass(slots=True)
class ErrorReport(Result):
    """Why some input could not be used."""

    code: str
    """A stable name for the cause, such as `not_reciprocal`."""
    detail: str
    """The place, the cause and the cure."""
    errors: list[Fault] = field(default_factory=list)
    """Each faulty place, up to 20."""
    components: Annotated[list[list[str]] | None, OMIT_IF_NONE] = None
    """With `disconnected`: the groups that no comparison links."""
    connect: Annotated[list[Pair] | None, OMIT_IF_NONE] = None
    """With `disconnected`: comparisons that would join the groups."""
    choices: Annotated[list[Choice] | None, OMIT_IF_NONE] = None
    """Where a file could be read in several ways: each of them."""


@dataclass(slots=True, kw_only=True)
class Problem(ErrorReport):
    """A failure, as RFC 9457 describes it. Programs should go by `code`."""

    type: str = "about:blank"
    title: str
    status: int


class PairwiseError(ValueError):
    """Input that cannot be used. `code` names the cause, and `errors` lists the places.

    Where a file could be read in several ways, `choices` has the options for each.
    """

    def __init__(
        self, code: str, detail: str, errors: Iterable[Fault] = (), choices: Iterable[Choice] = ()
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.errors = list(islice(errors, MAX_FAULTS))
        self.choices = list(choices)

    def __str__(self) -> str:
        return self.detail

    def __reduce__(self) -> tuple[object, ...]:
        return type(self).__new__, (type(self),), self.__dict__

    def report(self) -> ErrorReport:
        """The error as data."""
        return ErrorReport(self.code, self.detail, self.errors, choices=self.choices or None)

    @classmethod
    def at(cls, code: str, pointer: str, message: str, choices: Iterable[Choice] = ()) -> Self:
        """An error with one faulty place."""
        return cls(code, message, [Fault(pointer, message)], choices)

    @classmethod
    def of(cls, code: str, faults: Iterable[Fault], total: int) -> Self:
        """The first fault is the detail. `faults` may be lazy: only the first few are built."""
        listed = list(islice(faults, MAX_FAULTS))
        more = f" ({total - 1:,} more to fix.)" if total > 1 else ""
        return cls(code, listed[0].message + more, listed)

    def within(self, pointer: str, place: str) -> Self:
        """Restate the error as one of a larger document, whose part at `pointer` is `place`."""
        self.errors = [
            replace(fault, pointer=pointer + fault.pointer, message=f"{place}: {fault.message}")
            for fault in self.errors or [Fault("", self.detail)]
        ]
        self.detail = f"{place}: {self.detail}"
        return self


class LimitError(PairwiseError):
    """The input is larger than a limit allows."""


class DisconnectedError(PairwiseError):
    """Some alternatives are linked to the others by no chain of comparisons."""

    def __init__(self, components: list[list[str]]) -> None:
        self.components = components
        self.connect = [Pair(components[0][0], group[0]) for group in components[1:]]
        groups = listing([f"({quoted(group, 4)})" for group in components], 4)
        super().__init__(
            "disconnected",
            f"No comparison links the groups {groups}, so they cannot be weighed against each "
            f"other. Compare '{self.connect[0].a}' with '{self.connect[0].b}', for example.",
        )

    def report(self) -> ErrorReport:
        return replace(super().report(), components=self.components, connect=self.connect)


def problem_of(error: PairwiseError) -> Problem:
    report = error.report()
    content = {field.name: getattr(report, field.name) for field in fields(report)}
    return Problem(**content, title="Unprocessable Content", status=422)


def listing(items: Sequence[str], most: int = 5, total: int | None = None) -> str:
    """Join the first of `total` items for a sentence: `a, b and c`, or `a, b and 7 more`."""
    shown = list(items[:most])
    if more := (total or len(items)) - len(shown):
        shown.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(labels: Sequence[str], most: int = 5) -> str:
    return listing([f"'{label}'" for label in labels], most)
