"""Surveys that are in code: columns such as Q1 … Q6 that name no pair, or answers such as >>."""

import math
import re
from itertools import combinations, groupby

import numpy as np

from pairwise_core.base import listing, quoted
from pairwise_core.files.detect import vocabulary
from pairwise_core.files.detect.evidence import share_on_scale
from pairwise_core.files.detect.grid import Grid
from pairwise_core.files.detect.scan import Scan, SheetTable
from pairwise_core.files.detect.surveys.rows import HEADER_ROWS, PairList, respondents, texts_in
from pairwise_core.files.detect.surveys.scales import AnswerColumn, describe_answers
from pairwise_core.kernels import Floats

_NUMBERED = re.compile(r"(\D{1,20}(?:\d+[._])?)(\d{1,4})")
_CODE = re.compile(r"[A-Za-z]{1,12}(?: ?[A-Za-z]{1,3}(?=_))?[._#-]?\d[\w.#\[\]]{0,20}")
_SIGNS = re.compile(r"[<>+]{1,4}")
_FEWEST_CODES = 6
_Order = list[tuple[int, int]]


def find_triangles(scan: Scan) -> list[SheetTable]:
    """Find rows that each hold a matrix's upper triangle, under Q1 … Q6 or a12, a13, a23."""
    grid = scan.grid
    for header in range(min(grid.height - 1, HEADER_ROWS)):
        codes = {at: m for at, x in texts_in(grid, header).items() if (m := _NUMBERED.fullmatch(x))}
        stems = {at: code[1] for at, code in codes.items()}
        runs = [run for _, own in groupby(stems, stems.get) if len(run := [*own]) > 2]
        if len(runs) != 1 or not (pairs := _triangle(len(columns := runs[0]))):
            continue
        stem, numbers = stems[columns[0]], [codes[at][2] for at in columns]
        named = {f"{i}{j}": (i, j) for i, j in pairs}
        if is_named := set(numbers) == named.keys():
            pairs = [named[number] for number in numbers]
        elif (np.diff([int(number) for number in numbers]) != 1).any():
            continue
        asks = is_named or bool(vocabulary.QUESTION_CODE.fullmatch(stem))
        # E1, E2, E3 may as well be people, and C1, C2, C3 criteria.
        is_coded = asks or vocabulary.VARIABLE_CODE.fullmatch(stem)
        if is_coded and _holds_triangles(grid, header + 1, columns, asks):
            return _tables(scan, header, columns, pairs)
    return []


def find_bare_triangles(scan: Scan) -> list[SheetTable]:
    """Find such rows with no header, and at most a column of names."""
    grid = scan.grid
    columns = list(range(int(grid.textual[: grid.height, 0].all()), grid.width))
    # With three columns, or as many rows, it is more likely a faulty matrix.
    if len(pairs := _triangle(len(columns))) < 6 or abs(grid.height - len(columns)) < 2:
        return []
    return _tables(scan, -1, columns, pairs) if _holds_triangles(grid, 0, columns, False) else []


def _triangle(count: int) -> _Order:
    """The pairs of an upper triangle, row by row, if one has so many."""
    size = (1 + math.isqrt(1 + 8 * count)) // 2
    return list(combinations(range(1, size + 1), 2)) if size * (size - 1) == 2 * count else []


def _has_unit_diagonal(numbers: Floats) -> bool:
    """Whether a block starts as a matrix does, which a survey does only by chance."""
    diagonal = numbers.diagonal()
    return bool(2 * ((diagonal == 1) | np.isnan(diagonal)).sum() > len(diagonal))


def _holds_triangles(grid: Grid, first: int, columns: list[int], asks: bool) -> bool:
    """Whether the rows hold ratios, and are neither ratings, all 1 or more, nor a matrix."""
    numbers = grid.numbers[first:, columns][grid.numeric[first:, columns].any(axis=1)]
    are_two_sided = ((numbers > 0) & (numbers < 1)).any() or (numbers < -1).any()
    are_ratios = are_two_sided and share_on_scale(numbers) >= 0.9
    has_strays = not asks and grid.textual[first:, columns].any()
    is_matrix = (len(numbers) >= len(columns) - 1 or not asks) and _has_unit_diagonal(numbers)
    return bool(are_ratios and not has_strays and not is_matrix)


def _tables(scan: Scan, header: int, columns: list[int], order: _Order) -> list[SheetTable]:
    """The survey whose columns compare the alternatives of these numbers."""
    grid = scan.grid
    first = header + 1 + int(grid.numeric[header + 1 :, columns].any(axis=1).argmax())
    if not (people := respondents(scan, header, range(first, grid.height), columns)):
        return []
    pairs = {at: (f"a{i}", f"a{j}") for at, (i, j) in zip(columns, order, strict=True)}
    questions = [{"column": grid.letter(at), "a": a, "b": b} for at, (a, b) in pairs.items()]
    message = "No column names a pair. Each row was taken as a person, and its cells as the upper"
    shown = listing([" vs ".join(pair) for pair in pairs.values()], 6)
    scan.doubt("order_assumed", f"{message} triangle of a matrix: {shown}.")
    answers = [AnswerColumn(at, people.rows, [x] * len(people.rows)) for at, x in pairs.items()]
    tables = people.tables({"layout": "wide", "questions": questions}, [*pairs.values()])
    return describe_answers(scan, tables, answers)


def find_codes(scan: Scan) -> list[SheetTable]:
    """Find an export whose columns are called Q1_1 or V12, and whose answers are whole numbers.

    It is refused unless its scale is given. Its recipe is still a start for the user's own.
    """
    grid = scan.grid
    header = int(grid.textual[:HEADER_ROWS].sum(axis=1).argmax())
    texts, has_numbers = texts_in(grid, header), grid.numeric[header + 1 :].any(axis=0)
    codes = {at: x for at, x in texts.items() if _CODE.fullmatch(x) and has_numbers[at]}
    is_export = grid.text(header + 2, 0).startswith(vocabulary.IMPORT_ID)
    asks = is_export or all(map(vocabulary.QUESTION_CODE.fullmatch, codes.values()))
    are_many = len(set(codes.values())) >= max(_FEWEST_CODES, len(texts) / 2)
    if len(codes) < 3 or not (asks or are_many):
        return []
    # The questions are the last run of codes that begin alike and could be all the pairs.
    runs = [[*run] for _, run in groupby(codes, lambda at: re.split(r"[ _.]|\d+$", codes[at])[0])]
    columns = next((run for run in runs[::-1] if len(run) > 2 and _triangle(len(run))), [*codes])
    block = grid.numbers[header + 1 :, columns][grid.numeric[header + 1 :, columns].any(axis=1)]
    is_triangle = len(block) > 1 and not np.tril(~np.isnan(block), -1).any()
    is_square = abs(len(block) - len(columns)) < 2 and _has_unit_diagonal(block)
    heads_rows = any(grid.text(header + 2, at) in codes.values() for at in range(min(codes) + 1))
    if (np.nan_to_num(block) % 1).any() or is_triangle or is_square or heads_rows:
        return []
    pairs, unknown = _triangle(len(columns)), [(2 * x + 1, 2 * x + 2) for x in range(len(columns))]
    tables = _tables(scan, header, columns, pairs or unknown)
    if not (pairs and scan.has_scale):
        message = (
            f"this looks like a survey's export, with {len(block):,} rows under columns such as "
            f"{quoted([codes[at] for at in columns[:3]])}. These are only codes: no question names "
            "a pair. Give a recipe with each column's pair as its questions, and each answer's "
            "ratio as its scale. /inspect, or pairwise read --show-recipe, gives one to start from."
        )
        scan.refusal, scan.changes = grid.error("coded_questions", header, columns[0], message), {}
    return tables


def find_signs(scan: Scan) -> list[SheetTable]:
    """Find rows such as `Oak | >> | Elm`. They need a scale: tools differ even on its direction."""
    grid = scan.grid
    between = grid.textual[:, :-2] & grid.textual[:, 2:]
    places = [(row, at + 1) for row, at in np.argwhere(between[:HEADER_ROWS, :10]).tolist()]
    if len(signs := [place for place in places if _SIGNS.fullmatch(grid.text(*place))]) < 3:
        return []
    if not scan.has_scale:
        examples = quoted(list(dict.fromkeys(grid.text(*place) for place in signs)), 3)
        message = (
            f"the pairs are compared by signs such as {examples}, which do not say how many times "
            'as good one is. Give each its ratio in the scale of a recipe, as in {">>": 5}.'
        )
        scan.refusal = grid.error("unknown_scale", *signs[0], message)
    first, column = signs[0]
    roles = {"a": column - 1, "b": column + 1}
    rows = [row for row in range(first, grid.height) if between[row, column - 1]]
    named = {x: (*(scan.label(grid.text(x, y), (x, y)) for y in roles.values()), "") for x in rows}
    return PairList(scan, first - 1, named, roles).tables({"value": column}, {})
