"""Describing surveys that cannot be read, so that the refusal says what to change."""

import re

import numpy as np

from pairwise_core.base import quoted
from pairwise_core.files._tables.answers import Answers
from pairwise_core.files._tables.lists.columns import HEADER_ROWS, has_unit_diagonal
from pairwise_core.files._tables.lists.headers import header_of
from pairwise_core.files._tables.tables import Proposal
from pairwise_core.kernels import Floats

_CODE = re.compile(r"[A-Za-z]{1,12}[._#-]?\d[\w.#\[\]]{0,20}")
_SIGNS = re.compile(r"[<>+]{1,4}")
_FEWEST_CODES = 6
_WIDEST = 10


def describe_codes(answers: Answers) -> Proposal | None:
    """An export whose columns are called Q1_1 or V12, and whose answers are whole numbers."""
    grid = answers.grid
    header = int(grid.textual[:HEADER_ROWS].sum(axis=1).argmax())
    texts = {at: grid.text(header, at) for at in np.flatnonzero(grid.textual[header]).tolist()}
    codes = {at: text for at, text in texts.items() if _CODE.fullmatch(text)}
    if len(set(codes.values())) < max(_FEWEST_CODES, len(texts) / 2):
        return None
    block = grid.numbers[header + 1 : grid.height, list(codes)]
    block = block[~np.isnan(block).all(axis=1)]
    numbers = block[~np.isnan(block)]
    if not len(numbers) or (numbers % 1).any() or _may_be_matrix(block):
        return None
    if any(grid.text(header + 2, at) in codes.values() for at in range(min(codes) + 1)):
        return None  # The codes head the rows too.
    message = (
        f"this looks like a survey's export, with {len(block):,} rows under columns such as "
        f"{quoted(list(codes.values())[:3])}. These are only codes: no question names a pair. "
        "Export it with the texts of the questions, or rename the columns as 'A vs B', and give "
        "each answer as 9 … 1 … 1/9."
    )
    error = grid.error("coded_questions", header, min(codes), message)
    return Proposal([], [], True, error, is_sure=bool(2 * len(numbers) > grid.numeric.sum()))


def _may_be_matrix(block: Floats) -> bool:
    """Of whole numbers, it could only be a triangle, or have a diagonal of ones."""
    rows, columns = block.shape
    is_triangle = rows > 1 and not np.tril(~np.isnan(block), -1).any()
    return is_triangle or (abs(rows - columns) < 2 and has_unit_diagonal(block))


def describe_words(answers: Answers) -> Proposal | None:
    """The questions name pairs, but their answers are words of no known scale."""
    grid = answers.grid
    header, asked = header_of(grid, 2)
    if not asked or not grid.textual[grid.height - 1, list(asked)].all():
        return None
    last, question = grid.height - 1, asked[min(asked)]
    words = list(dict.fromkeys(grid.text(last, at)[:40] for at in asked))
    message = (
        f"row {grid.position(header, 0)[0] + 1} asks about pairs, but answers such as "
        f"{quoted(words, 3)} are on no known scale. Write them as in '3 - {question.a}', "
        f"'Strongly {question.b}' or 'Equal', or as ratios."
    )
    return Proposal([], [], True, grid.error("unknown_scale", last, min(asked), message))


def describe_signs(answers: Answers) -> Proposal | None:
    """Rows such as `Oak | >> | Elm`. Tools differ even on which side such a sign favours."""
    grid = answers.grid
    between = grid.textual[:HEADER_ROWS, :-2] & grid.textual[:HEADER_ROWS, 2:]
    places = [(row, column + 1) for row, column in np.argwhere(between[:, :_WIDEST]).tolist()]
    signs = [place for place in places if _SIGNS.fullmatch(grid.text(*place))]
    if len(signs) < 3:
        return None
    examples = quoted(list(dict.fromkeys(grid.text(*place) for place in signs)), 3)
    message = (
        f"the pairs are compared by signs such as {examples}, which do not say how many times as "
        "good one is. Replace each by a ratio: 3 if the left one is 3 times as good, or 1/3."
    )
    return Proposal([], [], False, grid.error("unknown_scale", *signs[0], message))
