"""The workbook of questions that people fill in, and that `/read` reads back."""

import io
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field, model_validator

from pairwise_core.advice import plan_questions
from pairwise_core.base import (
    DEFAULT_LIMITS,
    Input,
    LimitError,
    Limits,
    Name,
    PairwiseError,
    WorkMeter,
    check_depth,
    check_items,
    quoted,
)
from pairwise_core.judgments import Labels, check_enough, check_labels, from_python

_MOST_ROWS = 50_000
_CHUNK = 30_000  # A cell holds 32,767 characters.
_WORDS = {3: " (moderately)", 5: " (strongly)", 7: " (very strongly)", 9: " (extremely)"}
_STRENGTHS = [f"{step}{_WORDS.get(step, '')}" for step in range(2, 10)]
ANSWERS = [*(f"A {each}" for each in _STRENGTHS[::-1]), "Equal", *(f"B {x}" for x in _STRENGTHS)]
_INSTRUCTIONS = (
    "In each row, is A or B better, or more important, and how many times? Pick the answer from "
    "the list: 'A 3' means that A is 3 times as good as B.",
    "Leave an answer blank if you do not know. Change nothing but the answers.",
)


def _name_of(member: object) -> object:
    if type(member) is int:
        return str(member)
    return member["name"] if isinstance(member, dict) and member.keys() == {"name"} else member


class Criterion(Input):
    """A goal or a criterion, with the criteria into which it divides."""

    name: Name
    children: list["Criterion"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: object) -> object:
        return {"name": given} if isinstance(given, str) else given


class TemplateInput(Input):
    """What to ask about. Give `alternatives`, `root`, or both."""

    alternatives: Labels | None = None
    """What is to be ranked. Without them, only the criteria are compared."""
    root: Criterion | None = None
    """The tree of criteria. Without it, the alternatives are compared once."""
    members: list[Annotated[Name, BeforeValidator(_name_of)]] | None = None
    """The people who answer. Each gets every question."""
    questions: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """The most questions in each matrix; by default every pair. Comparing n things takes n − 1 or
    more."""


class _Matrix(NamedTuple):
    path: str
    labels: list[str]
    questions: int


def make_template(
    alternatives: Sequence[str] | None = None,
    root: Mapping[str, Any] | None = None,
    *,
    members: Sequence[str] | None = None,
    questions: int | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> bytes:
    """Make an xlsx workbook with one question a row, and a drop-down list for each answer.

    Once it is filled in, `read_file` and `report_file` read it back exactly. Answers may stay
    blank.

    Parameters
    ----------
    alternatives : sequence of str, optional
        What is to be ranked. Without them, only the criteria are compared.
    root : mapping, optional
        The tree of criteria, as ``{"name": ..., "children": [...]}``. A child is such a mapping,
        or just a name.
    members : sequence of str, optional
        The people who answer. Each gets every question.
    questions : int, optional
        The most questions in each matrix, chosen by `plan_questions`. By default, every pair.
    limits : Limits
        The most that the call may ask for.

    Returns
    -------
    bytes
        The workbook. Write it to a file that ends in ``.xlsx``.

    Raises
    ------
    PairwiseError
        If names repeat, the questions cannot link everything, or there are over 50,000 rows.

    Examples
    --------
    >>> from pairwise_core import read_file
    >>> workbook = make_template(["bus", "taxi"], {"name": "trip", "children": ["cost", "speed"]})
    >>> read_file(workbook).body["alternatives"]
    ['bus', 'taxi']
    """
    given = {"alternatives": alternatives, "root": root, "members": members, "questions": questions}
    return template_of(from_python(TemplateInput, given), limits)


def template_of(request: TemplateInput, limits: Limits) -> bytes:
    members = request.members or []
    check_items(len(members), limits, "members", "/members")
    if len({name for name in members if name.strip()}) < len(members):
        faulty = [name for name, count in Counter(members).items() if count > 1 or not name.strip()]
        message = f"Give each member a name of their own. Blank or repeated: {quoted(faulty)}."
        raise PairwiseError.at("duplicate_member", "/members", message)
    matrices = _matrices(request, limits)
    count = max(len(members), 1) * sum(matrix.questions for matrix in matrices)
    if count > _MOST_ROWS:
        message = f"That is {count:,} rows, and the limit is {_MOST_ROWS:,}. Ask fewer questions."
        raise LimitError.at("too_many_questions", "/questions", message)
    meter = WorkMeter(limits)

    @cache
    def pairs(size: int, questions: int) -> list[tuple[int, int]]:
        if questions == size * (size - 1) // 2:
            return [(a, b) for a in range(size) for b in range(a + 1, size)]
        meter.charge(questions * size**2, "Ask fewer questions.")
        plan = plan_questions([str(at) for at in range(size)], questions, limits=limits)
        return [(int(pair.a), int(pair.b)) for pair in plan.pairs]

    rows = [
        {"Person": member, "Criterion": path, "A": labels[a], "B": labels[b]}
        for member in members or [""]
        for path, labels, questions in matrices
        for a, b in pairs(len(labels), questions)
    ]
    return _workbook(request, rows)


def _matrices(request: TemplateInput, limits: Limits) -> list[_Matrix]:
    if request.alternatives or request.root is None:
        check_labels(request.alternatives or [], limits, "/alternatives")
        check_enough(len(request.alternatives or []), "/alternatives")
    compared: dict[str, list[str]] = {} if request.root else {"": request.alternatives or []}
    for path, node, pointer in _walk(request.root, [], "/root", limits) if request.root else ():
        if path in compared:
            message = f"Two criteria would both be written '{path}'. Rename one."
            raise PairwiseError.at("duplicate_label", pointer, message)
        compared[path] = [child.name for child in node.children or []] or request.alternatives or []
        check_items(len(compared), limits, "nodes", pointer)
    matrices = []
    for path, labels in compared.items():
        size = len(labels)
        questions = min(request.questions or size**2, size * (size - 1) // 2)
        if questions < size - 1:
            where = f" under '{path}'" if path else ""
            message = f"It takes {size - 1:,} questions or more to link the {size:,} names{where}."
            raise PairwiseError.at("invalid_question_count", "/questions", message)
        if questions:
            matrices.append(_Matrix(path, labels, questions))
    if not matrices:
        message = "There is nothing to compare. Give alternatives, or two or more criteria."
        raise PairwiseError.at("too_few_alternatives", "/root", message)
    return matrices


def _walk(
    node: Criterion, above: list[str], pointer: str, limits: Limits
) -> Iterator[tuple[str, Criterion, str]]:
    path, children = [*above, node.name], node.children or []
    check_depth(len(path), limits, pointer)
    check_labels([child.name for child in children], limits, f"{pointer}/children")
    yield " > ".join(path), node, pointer
    for at, child in enumerate(children):
        yield from _walk(child, path, f"{pointer}/children/{at}", limits)


def _workbook(request: TemplateInput, rows: list[dict[str, str]]) -> bytes:
    from pairwise_core.reports._formats.sheets import HEADING, TITLE, new_book, write_text

    headings = [heading for heading, text in rows[0].items() if text]
    widths = [min(max(12, *(len(row[h]) + 2 for row in rows)), 44) for h in headings] + [22]
    first, answers, file = 5, len(headings), io.BytesIO()
    with new_book(file) as book:
        sheet = book.add_sheet("Questions")
        book.paragraph(sheet, 0, "Pairwise comparisons", widths, **TITLE)
        for at, text in enumerate(_INSTRUCTIONS, 1):
            book.paragraph(sheet, at, text, widths)
        for at, heading in enumerate([*headings, "Answer"]):
            sheet.set_column(at, at, widths[at])
            write_text(sheet, first - 1, at, heading, book.style(**HEADING))
        above = None
        for number, row in enumerate(rows, first):
            matrix = row["Person"], row["Criterion"]
            rule, above = {"top": 1 if matrix != above else 4, "top_color": "#888888"}, matrix
            for at, heading in enumerate(headings):
                write_text(sheet, number, at, row[heading], book.style(text_wrap=True, **rule))
            # As text, so that a typed 1/3 does not become a date.
            blank = book.style(num_format="@", bg_color="#fff8dc", **rule)
            sheet.write_blank(number, answers, None, blank)
        advice = "Pick from the list, or type how many times as good A is, such as 2.5 or 1/3."
        choice = {"source": ANSWERS, "error_type": "information", "error_message": advice}
        last = first + len(rows) - 1
        sheet.data_validation(first, answers, last, answers, {"validate": "list", **choice})
        sheet.freeze_panes(first, 0)
        sheet.repeat_rows(first - 1)
        sheet.set_selection(first, answers, first, answers)
        _write_names(book.add_sheet("pairwise-template"), request)
    return file.getvalue()


def _write_names(sheet: Any, request: TemplateInput) -> None:
    """The exact names and their tree, out of sight, so that reading back guesses nothing."""
    model = {
        "template": 1,
        "alternatives": request.alternatives or None,
        "root": request.root and request.root.model_dump(exclude_none=True),
        "members": request.members or None,
    }
    # Without these characters, a spreadsheet neither trims a chunk nor takes it for markup.
    text = json.dumps(model, separators=(",", ":"))
    for character in " _<":
        text = text.replace(character, f"\\u{ord(character):04x}")
    for row, start in enumerate(range(0, len(text), _CHUNK)):
        sheet.write_string(row, 0, text[start : start + _CHUNK])
    sheet.hide()
