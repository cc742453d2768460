"""Writing a whole decision in the many ways that people lay one out, and working out its answer."""

import csv
import io
from dataclasses import dataclass, field

import numpy as np
import xlsxwriter

from tests.spreadsheets import scale_matrix

VOCABULARIES = [
    {
        "criteria": ["Purchase price", "Quality", "Delivery", "Weight", "After-sales care"],
        "parts": ["Duty", "Freight", "Finish", "Lifetime", "Speed", "Range", "Noise", "Repairs"],
        "alternatives": ["Alder", "Birch", "Cedar Ltd", "Dogwood", "Elder & Sons"],
        "sentence": "Step {step}: compare them with respect to {name}, as agreed",
        "words": ["Criteria", "Sum", "Priority", "Normalised"],
    },
    {
        "criteria": ["Стоимость", "Надёжность", "Дизайн", "Сервис", "Расход топлива"],
        "parts": ["Налог", "Ремонт", "Салон", "Кузов", "Город", "Тоннели", "Цвет", "Гарантия"],
        "alternatives": ["Волга", "Ока", "Нева", "Кама", "Десна"],
        "sentence": "Таблица {step}. Сравнение по критерию «{name}»",
        "words": ["Критерии", "Сумма", "Вектор", "Нормировка"],
    },
    {
        "criteria": ["景色", "费用", "居住条件", "饮食", "旅途"],
        "parts": ["山水", "古迹", "门票", "车票", "酒店", "民宿", "小吃", "时长"],
        "alternatives": ["苏州", "桂林", "北戴河", "大理", "青岛"],
        "sentence": "关于{name}的判断矩阵",
        "words": ["指标", "合计", "权重", "归一化"],
    },
]
TIES = ["corner", "title", "sentence", "far", "beside", "below", "sheet", "order", "legend", "slip"]


@dataclass(eq=False)
class Question:
    """A criterion, with each person's matrix of what it weighs."""

    name: str
    labels: list
    matrices: list
    children: dict = field(default_factory=dict)

    def walk(self):
        yield self
        for child in self.children.values():
            yield from child.walk()

    def scores(self):
        """Principal eigenvectors of the geometric means, added up through the tree."""
        values, vectors = np.linalg.eig(np.exp(np.log(self.matrices).mean(axis=0)))
        vector = np.abs(vectors[:, values.real.argmax()].real)
        scores = {}
        for label, weight in zip(self.labels, vector / vector.sum(), strict=True):
            below = self.children[label].scores() if label in self.children else {label: 1}
            for name, share in below.items():
                scores[name] = scores.get(name, 0) + weight * share
        return scores


def random_decision(random, words, people, has_parts, has_alternatives):
    def question(name, labels):
        matrices = [scale_matrix(len(labels), 0, random) for _ in range(people)]
        return Question(name, labels, matrices)

    alternatives = random.sample(words["alternatives"], random.randint(3, 5))
    root = question("", random.sample(words["criteria"], random.randint(2, 5)))
    parts = random.sample(words["parts"], len(words["parts"]))
    divided = random.sample(root.labels, 2) if has_parts else []
    for name in root.labels:
        if name in divided:
            own = [parts.pop() for _ in range(random.randint(2, 4))]
            root.children[name] = parent = question(name, own)
            if has_alternatives:
                parent.children = {part: question(part, alternatives) for part in own}
        elif has_alternatives:
            root.children[name] = question(name, alternatives)
    return root


class Style:
    """One author's habits."""

    def __init__(self, random):
        def sometimes(chance=0.3):
            return random.random() < chance

        self.words = random.choice(VOCABULARIES)
        self.tie = random.choice(TIES)
        if self.tie == "slip":
            self.words = random.choice(VOCABULARIES[:2])
        self.people = random.choice([1, 1, 2, 3])
        self.has_alternatives = self.tie == "order" or sometimes(0.8)
        self.has_parts = not self.has_alternatives or (self.tie != "order" and sometimes())
        self.across = self.tie != "sheet" and self.people == 1 and sometimes()
        self.by_sheet = self.tie != "sheet" and sometimes(0.5)
        self.titled = sometimes(0.5)
        self.upper, self.rounded, self.padded = sometimes(0.2), sometimes(0.2), sometimes(0.15)
        self.totals = not (self.upper or self.padded) and sometimes(0.5)
        self.normalised = self.tie != "below" and random.choice([None, "right", "below"])
        self.copied = self.tie not in ("below", "order") and sometimes(0.2)
        self.ratios = self.tie != "below" and sometimes()
        self.shuffled = self.tie != "order" and self.people == 1 and sometimes()
        self.margin, self.gap = random.randint(0, 2), random.randint(self.tie == "below", 2)
        self.as_text = sometimes()


def _beside(*blocks, gap=1):
    rows = [[] for _ in range(max(map(len, blocks)))]
    for block in blocks:
        start = max(map(len, rows)) + gap * any(rows)
        for row, cells in zip(rows, block, strict=False):
            row += [""] * (start - len(row)) + cells
    return rows


def _table(corner, labels, matrix, style):
    _, total, weight, _ = style.words["words"]
    cells = (matrix.round(3) if style.rounded else matrix).tolist()
    rows = [
        [label, *("" if style.upper and j < i else cell for j, cell in enumerate(row))]
        for i, (label, row) in enumerate(zip(labels, cells, strict=True))
    ]
    if style.padded:
        rows += [["", *[0] * (len(labels) + at), 1] for at in range(2)]
    if not style.totals:
        return [[corner, *labels], *rows]
    weights = (matrix / matrix.sum(axis=0)).mean(axis=1).tolist()
    rows = [[*row, share] for row, share in zip(rows, weights, strict=True)]
    return [[corner, *labels, weight], *rows, [total, *matrix.sum(axis=0).tolist(), 1]]


def _block(question, person, step, style, codes):
    """One matrix with its title and its workings."""
    heading, _, _, normalised = style.words["words"]
    name, tie, matrix = question.name, style.tie if question.name else "", question.matrices[person]
    labels = [codes.get(label, label) for label in question.labels]
    rows = _table(name if tie == "corner" else "", labels, matrix, style)
    shares = (matrix / matrix.sum(axis=0)).tolist()
    scaled = [["", *labels], *([label, *row] for label, row in zip(labels, shares, strict=True))]
    if style.normalised == "right":
        rows = _beside(rows, scaled)
    if tie == "beside":
        rows = _beside([[name]], rows, gap=0)
    elif style.tie == "beside":
        rows = [["", *row] for row in rows]
    titles = {
        "": [[heading]],
        "title": [[name]],
        "legend": [[name]],
        "sentence": [[style.words["sentence"].format(step=step, name=name)], []],
        "far": [[name], *[[]] * 9],
        "slip": [[name[:-2] + name[-1:] if len(name) > 5 else name.upper()]],
    }
    rows = titles.get(tie, []) + rows + [[name]] * (tie == "below")
    if style.copied:
        rows += [[], *_table("", labels, matrix, style)]
    if style.normalised == "below":
        rows += [[], [normalised], *scaled]
    if style.ratios:
        rows += [[], ["λmax", 4.12], ["CI", 0.04], ["CR", 0.044]]
    return rows + [[]] * style.gap


def _sheets(root, style, random):
    questions = list(root.walk())
    if style.shuffled:
        random.shuffle(questions)
    coded = root.labels if style.tie == "legend" else []
    codes = {name: f"K{at}" for at, name in enumerate(coded, 1)}
    blocks = [
        [_block(question, person, at, style, codes) for at, question in enumerate(questions, 1)]
        for person in range(style.people)
    ]
    names = [f"Expert {at}" for at in (1, 2, 3)] if style.titled else ["Ann", "Bo", "Cy"]
    names = names[: style.people] if style.people > 1 else [""]
    if style.tie == "sheet":
        sheets = {
            question.name or "Start": _beside(*(own[at] for own in blocks))
            for at, question in enumerate(questions)
        }
    else:
        pages = [_beside(*x) if style.across else [r for rows in x for r in rows] for x in blocks]
        if style.by_sheet:
            sheets = {name or "Sheet1": page for name, page in zip(names, pages, strict=True)}
        else:
            pages = [[[name], [], *page] for name, page in zip(names, pages, strict=True)]
            stacked = [row for page in pages for row in page]
            sheets = {"Sheet1": _beside(*pages) if random.random() < 0.5 else stacked}
    if codes:
        sheets[next(iter(sheets))] += [[], *([code, name] for name, code in codes.items())]
    return {name: [[""] * style.margin + row for row in rows] for name, rows in sheets.items()}


def saved(sheets, as_text=False):
    """As a workbook or, if there is one sheet and `as_text`, as CSV."""
    if as_text and len(sheets) == 1:
        csv.writer(stream := io.StringIO()).writerows(*sheets.values())
        return stream.getvalue().encode()
    with xlsxwriter.Workbook(binary := io.BytesIO(), {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return binary.getvalue()


def random_hierarchy(random):
    """Return a file's bytes, its decision and its style."""
    style = Style(random)
    root = random_decision(
        random, style.words, style.people, style.has_parts, style.has_alternatives
    )
    return saved(_sheets(root, style, random), style.as_text), root, style
