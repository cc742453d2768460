"""How far a matrix reaches: which further lines are alternatives, and which are not."""

import re
from functools import cached_property

import numpy as np

from pairwise_core.files._tables.layout import Layout, Line
from pairwise_core.files._tables.scale import are_sums_and_weights, mirror_counts, on_scale
from pairwise_core.kernels import Floats

_SUMMARY_WORDS = re.compile(
    r"\b(?:totals?|tota(?:le|al|ux)|sums?|s[uo]mm?[ae]|averages?|avg|mean|geomean|gm|moyenne"
    r"|m[eé]dia|promedio|mittel\w*|weights?|w|poids|pesos?|gewicht\w*|priorit\w+|eigen\w*"
    r"|rank\w*|rang|product|lambda\w*|λ\w*|n|c\.?[ir]|ri|consistency|σ|jumlah|bobot|somat[oó]rio|toplam"
    r"|a\u011f\u0131rl\u0131k|tổng|wagi?|сумма|итого|веса?|вектор\w*|合计|总和|权重\w*|合計|重み|합계)\b"
)


def grow(layout: Layout, lines: list[Line], most: int) -> Layout:
    """Take the lines that are alternatives. After one that is not, only matched ones."""
    stopped = False
    for line in lines:
        if len(layout.lines) > most:
            break
        if stopped and not line.matched:
            continue
        candidate = _Candidate(layout, line)
        if layout.lines and not candidate.is_alternative():
            stopped = True
        else:
            layout.faults += candidate.faults()
            layout.lines.append(line)
    return layout


def drop_placeholders(layout: Layout) -> None:
    """A template may call its unused lines "Criterion 6" and so on, and fill them with ones."""

    def is_numbered(at: int) -> bool:
        names = layout.names(layout.lines[at])
        return bool(names and re.fullmatch(rf"\D+0?{at + 1}", names[0]))

    size, body = len(layout.lines), np.nan_to_num(layout.body())
    while size > 2 and is_numbered(size - 1) and {*body[size - 1], *body[:, size - 1]} <= {0, 1}:
        size -= 1
    if size < len(layout.lines) and not is_numbered(size - 1):
        del layout.lines[size:]
        layout.padded = True


class _Candidate:
    """A further row and column. What it holds counts before what it is called, for "Weight" is
    also a common criterion."""

    def __init__(self, layout: Layout, line: Line) -> None:
        self.layout, self.line, self.grid = layout, line, layout.grid
        self.rows, self.columns = layout.rows, layout.columns
        numbers, numeric = self.grid.numbers, self.grid.numeric
        self.across, self.down = numbers[line.row, self.columns], numbers[self.rows, line.column]
        self.corner = numbers[line.row, line.column]
        self.agreements, self.clashes = mirror_counts(self.across, self.down)
        self.filled = numeric[line.row, self.columns].sum(), numeric[self.rows, line.column].sum()
        self.apart = self.grid.gap_above(line.row) or self.grid.gap_left_of(line.column)

    def faults(self) -> int:
        row, column, _ = self.line
        textual = self.grid.textual
        words = textual[row, [*self.columns, column]].sum() + textual[self.rows, column].sum()
        return self.clashes + int(words) + (not (self.corner == 1 or np.isnan(self.corner)))

    def is_alternative(self) -> bool:
        if self._is_padding():
            self.layout.padded |= any(self.filled)
            return False
        if self._closes():
            return False
        if self._fits():
            return True
        if not (any(self.filled) or self.line.matched or self.corner == 1) or self._is_summary():
            return False
        return bool(self.corner == 1 or self.line.matched or self._adjoins_as_judgments())

    def _is_padding(self) -> bool:
        """A template's unused line has no name, or only a number, and holds zeros or ones."""
        layout, places = self.layout, self.layout.label_places(self.line)
        if not places or len(layout.lines) < 2 or any(self.grid.textual[at] for at in places):
            return False
        if not all(map(layout.names, layout.lines[-2:])):
            return False
        values = set(np.concatenate([self.across, self.down]).tolist())
        values = {value for value in values if not np.isnan(value)}
        if set(layout.names(self.line)) <= {"0"} and not self.line.matched:
            return bool(values) and values <= {0, 1}
        return values == {0}

    def _closes(self) -> bool:
        """Sums and weights are told from judgments only by their corner, or by their names."""
        if self.line.matched or not self.agreements:
            return False
        is_odd_one = len(self.layout.names(self.line)) > 1 and self.layout.lines[-1].matched
        if self.corner == 1 and not is_odd_one:
            return False
        return are_sums_and_weights(self.layout.body(), self.across, self.down)

    @cached_property
    def _called(self) -> bool:
        names = self.layout.names(self.line)
        return any(_SUMMARY_WORDS.search(name.lower().replace("_", " ")) for name in names)

    def _fits(self) -> bool:
        row, column, matched = self.line
        if self.agreements > self.clashes or (not self.clashes and (self.corner == 1 or matched)):
            return True
        diagonal_goes_on = self.grid.numbers[row + 1, column + 1] == 1
        return bool(diagonal_goes_on and not self.apart and any(self.filled))

    @cached_property
    def _judged(self) -> bool:
        enough = 2 * sum(self.filled) >= len(self.rows) or not np.isnan(self.corner)
        return bool(enough and on_scale(np.concatenate([self.down, self.across])))

    def _is_summary(self) -> bool:
        """Judgments can add up like weights or totals by chance, so they need the name as well."""
        names, matched, judged = self.layout.names(self.line), self.line.matched, self._judged
        called = self._called
        if called or not (matched or (judged and names)):
            body = self.layout.body()
            sides = ((self.down, body), (self.across, body.T))
            if any(_summarises(*side, called, weights=called or not judged) for side in sides):
                return True
        if not called or self.corner == 1:
            return False
        is_rank = np.array_equal(np.sort(self.down), np.arange(len(self.down)) + 1)
        return bool(not judged or is_rank or (sum(self.filled) < 2 and not matched))

    def _adjoins_as_judgments(self) -> bool:
        """For a line that neither its labels nor its diagonal vouch for."""
        grid, line, filled = self.grid, self.line, self.filled
        if self.apart:
            return False
        if not grid.numeric[self.rows, self.columns].any() and np.isnan(self.corner):
            return True  # The diagonal is left blank throughout.
        if not self._judged and (self.layout.names(line) or not max(filled) == len(self.rows) > 2):
            return False
        if all(filled) or grid.numeric[line.row, line.column]:
            return True
        row, column = (line.row, self.columns[0]) if filled[0] else (self.rows[0], line.column)
        self.layout.doubt = self.layout.doubt or grid.error(
            "ambiguous_table",
            row,
            column,
            f"this {'row' if filled[0] else 'column'} looks like judgments, but has no matching "
            f"{'column' if filled[0] else 'row'}. Make the matrix square, or give its range. "
            "(A list needs columns named a, b and value; a survey, columns such as 'A vs B'.)",
        )
        return False


def _summarises(values: Floats, body: Floats, called: bool, weights: bool) -> bool:
    """Whether `values` are the sums, means or products of `body`'s rows, or else `weights`.

    Those that are `called` so may have gaps.
    """
    known = ~np.isnan(values)
    if known.sum() < 2 or not (called or known.all()):
        return False
    values, body = values[known], body[known]
    with np.errstate(all="ignore"):
        sums, products = np.nansum(body, axis=1), np.nanprod(body, axis=1)
        counts = (~np.isnan(body)).sum(axis=1)
        guesses = np.array([sums, sums / counts, products, products ** (1 / counts)])
        if (np.abs(values - guesses) <= 0.01 + 0.02 * np.abs(guesses)).all(axis=1).any():
            return True
        return weights and any(abs(values.sum() - whole) <= 0.02 * whole for whole in (1, 100))
