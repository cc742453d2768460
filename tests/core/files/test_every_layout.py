"""Random decisions, written in every layout of a recipe and read back.

Each writer returns the rows of a sheet, and the recipe's tables for them. The right weights are
worked out from the matrices, apart from the reader.
"""

import csv
import io
import random
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from pairwise_core import PairwiseError, analyze_best_worst, analyze_file, read_file
from tests.workbooks import VOCABULARIES, random_decision, saved

BOXES = [*range(9, 0, -1), *(f"1/{strength}" for strength in range(2, 10))]
WORDS = ["same", "a shade", "a bit", "fairly", "well", "clearly", "far", "hugely", "utterly"]


def letter(column):
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def nodes_of(node, path=()):
    yield [*path], node
    for name, child in node.children.items():
        yield from nodes_of(child, (*path, name))


def answers_of(root, chance):
    """Each question's path, its pair either way round, and every person's ratio."""
    answers = []
    for path, node in nodes_of(root):
        for pair in combinations(range(len(node.labels)), 2):
            i, j = chance.sample(pair, 2)
            ratios = [float(matrix[i, j]) for matrix in node.matrices]
            answers.append((path, node.labels[i], node.labels[j], ratios))
    return chance.sample(answers, len(answers))


def strength_of(ratio):
    return round(max(ratio, 1 / ratio))


def position_of(ratio):
    return 10 - strength_of(ratio) if ratio > 1 else 8 + strength_of(ratio)


def written(ratio):
    return round(ratio) if ratio >= 1 else f"1/{strength_of(ratio)}"


def matrices(root, chance):
    rows, tables = [], []
    for path, node in nodes_of(root):
        for person, matrix in enumerate(node.matrices):
            size, left, is_cost = len(matrix), chance.randint(0, 3), chance.random() < 0.3
            rows += [["a note", 17]] * chance.randint(0, 2)
            corners = f"{letter(left)}{len(rows) + 1}:{letter(left + size - 1)}{len(rows) + size}"
            for i, line in enumerate(matrix.T if is_cost else matrix):
                cells = [written(x) if j >= i or person else "" for j, x in enumerate(line)]
                rows.append([""] * left + cells)
            table = {"layout": "matrix", "range": corners, "labels": node.labels, "under": path}
            tables.append(table | {"member": f"P{person}", "less_is_better": is_cost})
    return rows, chance.sample(tables, len(tables))


def wide(cells_of, **fields):
    """`cells_of` gives an answer's cells. If there are two, the first names the side."""

    def write(root, chance):
        rows, questions = [["who"], *([f"P{at}"] for at in range(len(root.matrices)))], []
        for path, a, b, ratios in answers_of(root, chance):
            for row, ratio in zip(rows[1:], ratios, strict=True):
                row += cells_of(a, b, ratio)
            start = len(rows[0])
            rows[0] += [f"Q{at}" for at in range(start, len(rows[1]))]
            question = {"column": letter(len(rows[0]) - 1), "a": a, "b": b, "under": path}
            questions.append(
                question | {"side": letter(start)} if len(rows[0]) > start + 1 else question
            )
        table = {"layout": "wide", "range": f"A2:{letter(len(rows[0]) - 1)}", **fields}
        return rows, [table | {"columns": {"member": "A"}, "questions": questions}]

    return write


def long(cells_of, columns, **fields):
    """The columns are the person, a season, the criterion, the pair, and then `cells_of`."""

    def write(root, chance):
        rows = [
            [f"P{person}", "winter", " ".join(path[-1:]) or "Top", a, b, *cells_of(a, b, ratio)]
            for path, a, b, ratios in answers_of(root, chance)
            for person, ratio in enumerate(ratios)
        ]
        rows += [[row[0], "summer", *row[2:5], *cells_of(*row[3:5], 9)] for row in rows[:3]]
        table = {
            "layout": "long",
            "range": f"A2:{letter(len(rows[0]) - 1)}",
            "columns": {"member": "A", "under": "C", "a": "D", "b": "E"} | columns,
            "where": {"B": "Winter"},
            "names": {"Top": ""},
        }
        return [["who", "when"], *chance.sample(rows, len(rows))], [table | fields]

    return write


def with_values(root, chance):
    """Every question but the first is answered by measurements, which are its true weights."""
    rows, tables = matrices(root, chance)
    tables = [table for table in tables if not table["under"]]
    for path, node in list(nodes_of(root))[1:]:
        values, vectors = np.linalg.eig(np.exp(np.log(node.matrices).mean(axis=0)))
        weights, is_cost = np.abs(vectors[:, values.real.argmax()].real), chance.random() < 0.5
        rows.append((70 / weights if is_cost else 70 * weights).tolist())
        line = f"A{len(rows)}:{letter(len(weights) - 1)}{len(rows)}"
        table = {"layout": "values", "range": line, "labels": node.labels, "under": path}
        tables.append(table | {"less_is_better": is_cost})
    return rows, tables


def side_and_strength(a, b, ratio):
    return [a if ratio > 1 else b if ratio < 1 else "", strength_of(ratio)]


def in_words(a, b, ratio):
    side, strength = side_and_strength(a, b, ratio)
    return [f"{side} is {WORDS[strength - 1]} ahead" if side else "About the same"]


LAYOUTS = {
    "matrix": matrices,
    "values": with_values,
    "wide, ratios": wide(lambda a, b, ratio: [written(ratio)]),
    "wide, positions": wide(lambda a, b, ratio: [position_of(ratio)], scale=BOXES),
    "wide, shares": wide(lambda a, b, ratio: [ratio / (1 + ratio)], scale="shares"),
    "wide, the worse": wide(lambda a, b, ratio: [written(1 / ratio)], less_is_better=True),
    "wide, sides": wide(side_and_strength),
    "wide, words": wide(in_words, scale={word: at for at, word in enumerate(WORDS, 1)}),
    "long, ratios": long(lambda a, b, ratio: [written(ratio)], {"value": "F"}),
    "long, sides": long(side_and_strength, {"side": "F", "value": "G"}),
    "long, a column for each side": long(
        lambda a, b, ratio: [round(ratio), ""] if ratio >= 1 else ["", strength_of(ratio)],
        {"value": "F", "against": "G"},
    ),
    "long, ticks": long(
        lambda a, b, ratio: ["x" * (box == position_of(ratio)) for box in range(1, 18)],
        {"value": "F", "last_box": "V"},
        scale=BOXES,
    ),
}


def decision_of(chance):
    has_alternatives = chance.random() < 0.7
    has_parts = not has_alternatives or chance.random() < 0.4
    words, people = chance.choice(VOCABULARIES), chance.randint(1, 4)
    return random_decision(chance, words, people, has_parts, has_alternatives)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_decision_is_read_back_by_its_recipe(layout, seed):
    chance = random.Random(f"{layout} {seed}")
    root = decision_of(chance)
    rows, tables = LAYOUTS[layout](root, chance)
    file = saved({"Answers": rows}, as_text=seed % 2)
    result = analyze_file(file, recipe={"tables": tables}, indices=[])
    assert result.weights == approx(root.scores(), abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_best_worst_answers_are_read_back_by_their_recipe(seed):
    chance = random.Random(seed)
    labels = chance.sample(VOCABULARIES[0]["parts"], chance.randint(3, 6))
    rows, members = [["who"]], []
    for person in range(chance.randint(2, 4)):
        best, worst = chance.sample(range(len(labels)), 2)
        to_others, to_worst = ([chance.randint(2, 7) for _ in labels] for _ in range(2))
        to_others[best], to_others[worst], to_worst[best], to_worst[worst] = 1, 8, 8, 1
        rows.append([f"P{person}", labels[best], labels[worst], *to_others, *to_worst])
        lists = {"best_to_others": to_others, "others_to_worst": to_worst}
        members.append({"name": f"P{person}", "best": labels[best], "worst": labels[worst]} | lists)
    letters = [letter(at) for at in range(3, len(rows[1]))]
    table = {"layout": "best_worst", "range": f"A2:{letters[-1]}", "columns": {"member": "A"}}
    table |= {"labels": labels, "best": "B", "worst": "C"}
    table |= {"best_to_others": letters[: len(labels)], "others_to_worst": letters[len(labels) :]}
    result = analyze_file(saved({"Answers": rows}, as_text=seed % 2), recipe={"tables": [table]})
    assert result.weights == approx(analyze_best_worst(labels=labels, members=members).weights)


def text_of(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def wide_export(answers, people):
    header = [f"{a} vs {b}" + "".join(f" wrt {x}" for x in path[-1:]) for path, a, b, _ in answers]
    rows = [[f"P{at}", *(written(ratios[at]) for *_, ratios in answers)] for at in range(people)]
    return [["Name", *header], *rows]


def long_export(answers, people):
    return [["participant", "criterion", "a", "b", "value"]] + [
        [f"P{at}", " ".join(path[-1:]) or "Goal", a, b, written(ratios[at])]
        for at in range(people)
        for path, a, b, ratios in answers
    ]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("export", [wide_export, long_export])
def test_a_detected_recipe_reads_a_longer_export_and_refuses_moved_columns(export, seed):
    chance = random.Random(seed)
    root = random_decision(chance, VOCABULARIES[seed % 3], 6, seed % 2, True)
    answers = answers_of(root, chance)
    recipe, rows = read_file(text_of(export(answers, 3))).recipe, export(answers, 6)
    result = analyze_file(text_of(rows), recipe=recipe, indices=[])
    assert result.weights == approx(root.scores(), abs=1e-9)

    for row in rows:
        row[2], row[3] = row[3], row[2]
    with pytest.raises(PairwiseError, match=r"Cell [CD]1") as raised:
        read_file(text_of(rows), recipe=recipe)
    assert raised.value.code == "recipe_mismatch"
