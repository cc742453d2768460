"""Which tables weigh the same things, and which of those repeat others or follow from them."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from math import comb

import numpy as np

from pairwise_core.files.apply.answers import Comparisons, ListedAnswers, MatrixAnswers
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import linked_groups
from pairwise_core.files.detect.names import resembles
from pairwise_core.files.detect.scan import SheetTable
from pairwise_core.files.formats.triples import Triple
from pairwise_core.files.formats.values import key_of
from pairwise_core.kernels import Floats

_MOST_COMPARED = 100
_ROUNDING, _FINE_ROUNDING = 0.05, 0.02
_MOST_SOURCES, _LARGEST_SOURCE = 3, 30
_RARELY = 0.05


@dataclass(eq=False)
class LabelSet:
    """The things that some tables all weigh."""

    labels: list[str]
    is_named: bool
    """False if the labels only number the rows, or are missing."""
    tables: list[SheetTable] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)
    """The label that each key stands for."""
    other_names: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def keys(self) -> set[str]:
        return set(map(key_of, self.labels))

    def labels_of(self, table: SheetTable) -> list[str]:
        """The table's labels, as this set spells them."""
        own = [self.spellings.get(key_of(label), label) for label in table.labels]
        return own if is_named(table) else self.labels


def is_named(table: SheetTable) -> bool:
    """Whether its labels tell the rows apart by more than their position."""
    labels, counted = table.labels, [str(at) for at in range(len(table.labels) + 1)]
    are_distinct = all(labels) and len(set(map(key_of, labels))) == len(labels)
    return not table.is_matrix or (are_distinct and labels not in (counted[:-1], counted[1:]))


@dataclass
class Ratios:
    """A table's ratios among `size` things. `places` says which of those each of its labels is."""

    table: SheetTable
    size: int
    places: list[int]

    @cached_property
    def logs(self) -> Floats:
        """The logarithms of each person's whole matrix, with NaN for a blank or faulty answer."""
        cells = np.full((len(self.table.answers), self.size, self.size), np.nan)
        places = self.places
        place = dict(zip(map(key_of, self.table.labels), places, strict=False))
        for matrix, answers in zip(cells, self.table.answers, strict=True):
            middles = (x.middle if type(x) is Triple else x for x in answers.values)
            values = [x if isinstance(x, float) and x > 0 else np.nan for x in middles]
            if isinstance(answers, MatrixAnswers):
                matrix[np.ix_(places, places)] = np.reshape(values, (len(places), -1))
            elif isinstance(answers, ListedAnswers):
                for pair, value in zip(answers.pairs, values, strict=True):
                    if None not in (cell := tuple(place.get(key_of(label)) for label in pair)):
                        matrix[cell] = value
            np.fill_diagonal(matrix, 1)
        logs = np.log(cells.clip(1e-12, 1e12))
        mirrors = -logs.swapaxes(1, 2)
        # Of two mirror cells, the larger is the less rounded.
        is_rounded = (logs < 0) & (np.abs(logs - mirrors) <= _ROUNDING)
        return np.asarray(np.where(np.isnan(logs) | is_rounded, mirrors, logs))

    @cached_property
    def signatures(self) -> list[Hashable]:
        """A key for each person's answers, which ignores rounding and which half is filled."""
        if not all(isinstance(answers, Comparisons) for answers in self.table.answers):
            return [repr(answers.body()) for answers in self.table.answers]
        sizes = np.exp(np.abs(self.logs))
        is_whole = np.abs(sizes / sizes.round() - 1) < _ROUNDING
        rounded = np.sign(self.logs) * np.log(np.where(is_whole, sizes.round(), sizes))
        keys = [x.tobytes() for x in np.nan_to_num(rounded * 50, nan=1e9).round().astype(int)]
        if not self.table.is_fuzzy:
            return list(keys)
        triples = ([x for x in own.values if type(x) is Triple] for own in self.table.answers)
        return [(key, *sorted(own)) for key, own in zip(keys, triples, strict=True)]

    @property
    def is_all_equal(self) -> bool:
        is_one_set = not self.table.is_survey and isinstance(self.table.answers[0], Comparisons)
        return is_one_set and not (np.abs(self.logs) > 1e-9).any()

    @cached_property
    def is_computed(self) -> bool:
        """Whether it falls between the steps of the scale, as means and quotients do."""
        if not self.table.is_matrix or np.isnan(self.logs).any():
            return False
        sizes = np.exp(np.abs(self.logs))
        rounding = np.where(sizes < 1.5, 0.004, _ROUNDING * sizes)
        return bool((np.abs(sizes - sizes.round()) > rounding).any())


class LabelSets(dict[SheetTable, LabelSet]):
    """Each table's set."""

    def __init__(self, tables: Sequence[SheetTable]) -> None:
        self._ratios: dict[tuple[SheetTable, LabelSet], Ratios] = {}
        # A person may leave out a label, so the lists of one criterion share a set.
        asked: dict[tuple[str | None, str], dict[str, None]] = defaultdict(dict)
        for table in (x for x in tables if x.criterion):
            asked[table.sheet, table.criterion] |= dict.fromkeys(table.labels)
        known: dict[Hashable, LabelSet] = {}
        for table in tables:
            labels = list(asked.get((table.sheet, table.criterion), table.labels))
            key = frozenset(map(key_of, labels)) if is_named(table) else len(table.names)
            if key not in known:
                known[key] = _set_of(table, labels, islice(known.values(), _MOST_COMPARED))
            self.put(table, known[key])

    def put(self, table: SheetTable, labels: LabelSet) -> None:
        """Put a table into a set, and out of any other."""
        if table in self:
            self[table].tables.remove(table)
        self[table] = labels
        labels.tables.append(table)

    def ratios(self, table: SheetTable) -> Ratios:
        if (key := (table, labels := self[table])) not in self._ratios:
            places = list(map(labels.labels.index, labels.labels_of(table)))
            self._ratios[key] = Ratios(table, len(labels.labels), places)
        return self._ratios[key]

    def signature(self, table: SheetTable) -> Hashable:
        """A key that tables share if they hold one person's same answers."""
        return table if table.is_survey else tuple(self.ratios(table).signatures)

    def copies(self, tables: Iterable[SheetTable]) -> dict[SheetTable, SheetTable]:
        """The original of each table that repeats an earlier one, with its labels or with none."""
        first: dict[tuple[LabelSet | None, Hashable], SheetTable] = {}
        originals = {}
        for table in tables:
            key, size = self[table] if is_named(table) else None, len(self[table].labels)
            # Among many people and few pairs, somebody agrees with any matrix by chance.
            if table.is_survey and len(table.answers) * (1 / 9) ** comb(size, 2) > _RARELY:
                continue
            for signature in self.ratios(table).signatures:
                original = first.setdefault((key, signature), table)
                first.setdefault((None, signature), table)
                if original is not table and not table.is_survey:
                    originals[table] = original
        return originals

    def worked_out(
        self, tables: list[SheetTable], called_means: Container[SheetTable]
    ) -> dict[SheetTable, str]:
        """Find those of one question's tables that follow from the others, each with the reason."""
        ratios = {table: self.ratios(table) for table in tables} if len(tables) > 1 else {}
        if not (computed := {x: each.logs[0] for x, each in ratios.items() if each.is_computed}):
            return {}
        everyone = [(table, logs) for table, each in ratios.items() for logs in each.logs]
        stack = np.array([logs for _, logs in everyone])
        means = [stack.mean(axis=0), np.log(np.exp(stack).mean(axis=0))]
        signatures = {x for each in ratios.values() for x in each.signatures}
        has_means = len(signatures) > 2 and stack.shape[1] > 2
        answers = stack[[table not in called_means for table, _ in everyone]]
        sources = [(table, logs) for table, logs in everyone if table not in computed]
        reasons = {}
        for table, own in computed.items():
            is_mean = has_means and any(_close(np.triu(own), np.triu(mean)) for mean in means)
            if is_mean or (table in called_means and _lies_among(own, answers)):
                reasons[table] = "It is the mean of the other matrices, which are used instead."
            elif found := [x for x, logs in sources[:_MOST_SOURCES] if _follows_from(own, logs)]:
                reasons[table] = f"It was worked out from the weights of {found[0].place}."
        return reasons


def is_called_mean(table: SheetTable) -> bool:
    return any(map(vocabulary.POOLED.search, [*table.texts[:3], table.sheet or ""]))


def _close(a: Floats, b: Floats, rounding: float = _FINE_ROUNDING) -> bool:
    return bool((np.abs(a - b) < rounding).all())


def _lies_among(logs: Floats, others: Floats) -> bool:
    """Whether each cell is within the range of several other matrices' cells."""
    return len(others) > 1 and _close(logs, logs.clip(others.min(0), others.max(0)), _ROUNDING)


def _follows_from(logs: Floats, source: Floats) -> bool:
    """Whether a matrix holds the quotients of the source's weights, or its errors against them."""
    if not 2 < len(source) <= _LARGEST_SOURCE or np.isnan(source).any():
        return False
    matrix = np.exp(source)
    powered = np.linalg.matrix_power(matrix / matrix.sum(), 16).sum(axis=1)
    column_mean = (matrix / matrix.sum(axis=0)).sum(axis=1)
    weights = (source.mean(axis=1), np.log(powered), np.log(column_mean))
    quotients = (each[:, None] - each for each in weights)
    return any(_close(logs, each) or _close(logs, source - each) for each in quotients)


def _set_of(table: SheetTable, labels: list[str], known: Iterable[LabelSet]) -> LabelSet:
    """The known set that has these labels but for a slip, or else a new one."""
    if not is_named(table):
        labels = table.names
        numbered = [f"{label} ({at})".lstrip() for at, label in enumerate(labels, 1)]
        return LabelSet(labels if len(set(labels) - {""}) == len(labels) else numbered, False)
    rows = table.row_labels if len(table.row_labels) == len(labels) else labels
    for other in (x for x in known if x.is_named and len(x.labels) == len(labels)):
        if meant := _respelt(labels, other) or _respelt(rows, other):
            other.spellings |= zip(map(key_of, labels), meant, strict=True)
            return other
    # Columns are often headed by codes or initials, and rows by the full names.
    are_fuller = len("".join(rows)) > len("".join(labels))
    found = LabelSet(
        rows if are_fuller and len({*map(key_of, rows)}) == len(rows) else labels, True
    )
    for label, *forms in zip(found.labels, labels, rows, strict=True):
        found.spellings |= dict.fromkeys(map(key_of, forms), label)
        found.other_names[label] += [x for x in forms if x != label]
    return found


def _respelt(labels: list[str], other: LabelSet) -> list[str]:
    """The labels as the other set spells them, if at least half are the same and the rest alike."""
    meant = [other.spellings.get(key_of(label), "") for label in labels]
    free = [label for label in other.labels if label not in meant]
    for at, label in enumerate(labels if 2 * len(free) <= len(labels) else ()):
        if not meant[at] and len(near := [x for x in free if resembles(x, label)]) == 1:
            meant[at] = near[0]
    return meant if set(meant) == set(other.labels) else []


def split_lists(tables: Sequence[SheetTable]) -> list[SheetTable]:
    """Split the lists that name no criterion into one table for each set of linked labels."""
    groups = linked_groups([pair for x in tables if not x.criterion for pair in x.pairs])
    split = []
    for table in tables:
        is_open = table.pairs and not table.criterion
        own = [x for x in map(set, groups) if not x.isdisjoint(table.labels)] if is_open else []
        split += [_among(table, group) for group in own] if len(own) > 1 else [table]
    return split


def _among(table: SheetTable, labels: set[str]) -> SheetTable:
    """The part of a list that compares these labels."""
    recipe, pairs = table.recipe.copy(), [pair for pair in table.pairs if pair[0] in labels]
    own = list(dict.fromkeys(chain(*pairs)))
    if "questions" in recipe:
        recipe["questions"] = [x for x in recipe["questions"] if x["b"] in labels]
    elif "pairs" in recipe:
        recipe["pairs"] = {text: x for text, x in recipe["pairs"].items() if x[0] in labels}
        recipe["where"] = recipe.get("where", {}) | {recipe["columns"]["pair"]: [*recipe["pairs"]]}
    else:
        recipe["where"] = recipe.get("where", {}) | {recipe["columns"]["b"]: own}
    return replace(table, recipe=recipe, labels=own, pairs=pairs, texts=[])
