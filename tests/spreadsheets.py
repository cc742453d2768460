"""Writing a matrix in the many ways that people save one."""

import csv
import datetime
import io
import itertools

import numpy as np
import openpyxl
from openpyxl.utils import get_column_letter

WORDS = ["Coût", "Délai", "Qualité", "Risk", "Weight", "Unit cost", "Size, net", "Option 2", "Fit"]
GLYPHS = {2: "½", 3: "⅓", 4: "¼", 5: "⅕", 6: "⅙", 7: "⅐", 8: "⅛", 9: "⅑"}


def scale_matrix(n, missing, random):
    """Answers on the 1-9 scale. Neighbours are always compared, so it is connected."""
    matrix = np.ones((n, n))
    for i, j in itertools.combinations(range(n), 2):
        step = random.randint(1, 9)
        pair = (np.nan,) * 2 if j > i + 1 and random.random() < missing else (step, 1 / step)
        matrix[i, j], matrix[j, i] = pair[:: random.choice([1, -1])]
    return matrix


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _written(value, style, blank):
    if np.isnan(value):
        return blank
    if style == "number":
        return float(value)
    if style in ("decimal", "comma"):
        return f"{value:.6f}".replace(".", "," if style == "comma" else ".")
    if value >= 1:
        return str(round(value))
    step = round(1 / value)
    return {
        "fraction": f"1/{step}",
        "colon": f"1:{step}",
        "glyph": GLYPHS[step],
        "formula": f"=1/{step}",
        "date": datetime.date(2026, 1, step),
    }[style]


def _text_file(rows, container, random, wide_characters):
    width = max(map(len, rows))
    rows = [[str(cell) for cell in row] + [""] * (width - len(row)) for row in rows]
    if container == " ":
        widths = [max(len(row[at]) for row in rows if any(row[1:])) for at in range(width)]
        align = random.choice([str.ljust, str.rjust])
        text = "".join(
            "  ".join(map(align, row, widths)).rstrip() + "\n" if any(row[1:]) else row[0] + "\n"
            for row in rows
        )
    else:
        stream = io.StringIO()
        stream.write(f"sep={container}\n" * (random.random() < 0.15))
        quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(stream, delimiter=container, lineterminator="\n", quoting=quoting).writerows(
            rows
        )
        text = stream.getvalue()
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
    encoding = random.choice(encodings[: 4 if wide_characters else 5])
    return text.replace("\n", random.choice(["\n", "\r\n", "\r"])).encode(encoding)


def random_file(random):
    """Return a file's bytes, and the labels and matrix that it holds."""

    def sometimes(chance=0.3):
        return random.random() < chance

    n = random.randint(3, 7)
    container = random.choice([",", ";", "\t", " ", "xlsx"])
    sides = random.choice(["both", "both", "header", "side", "none", "pairs"])
    triangle = random.choice(["full", "full", "upper", "lower"])
    styles = ["fraction", "colon", "glyph", "decimal", "comma", "number", "formula"]
    style = random.choice(styles + ["date"] * (triangle == "full" and sides != "pairs"))
    matrix = scale_matrix(n, random.choice([0, 0.3]), random)
    numbered = sides != "none" and sometimes(0.2)
    labels = [str(2020 + at) for at in range(n)] if numbered else random.sample(WORDS, n)
    blank = random.choice(["", "?", "-", "NA"])

    if sides == "pairs":
        pairs = itertools.combinations(range(n), 2)
        rows = [[labels[i], labels[j], _written(matrix[i, j], style, blank)] for i, j in pairs]
        if numbered or sometimes(0.7):
            rows.insert(0, random.choice([["a", "b", "value"], ["Row", "Col", "Ratio"]]))
    else:
        hidden = {"upper": np.greater, "lower": np.less}.get(triangle, lambda i, j: False)
        rows = [
            ["" if hidden(i, j) else _written(matrix[i, j], style, blank) for j in range(n)]
            for i in range(n)
        ]
        if container == "xlsx" and triangle == "upper" and sides == "none" and sometimes():
            for i, j in itertools.combinations(range(n), 2):
                rows[j][i] = f"=1/{get_column_letter(j + 1)}{i + 1}"
            return workbook(Sheet=rows), [f"a{at + 1}" for at in range(n)], matrix
        header, side = list(labels), list(labels)
        if sides == "both" and sometimes():
            rows, side = map(
                list, zip(*random.sample(list(zip(rows, side, strict=True)), n), strict=True)
            )
            order = [labels.index(label) for label in side]
        else:
            order = range(n)
        if sides == "both" and container != " " and sometimes():
            side = [f" {label.upper()} " for label in side]
        if triangle == "full" and sometimes():
            rows = [
                [*row, round(np.nansum(matrix[i]), 3)] for i, row in zip(order, rows, strict=True)
            ]
            header.append("Total")
        if triangle == "full" and sometimes():
            rows.append([round(total, 3) for total in np.nansum(matrix, axis=0)])
            side.append("Sum")
        if sides in ("both", "side"):
            rows = [[label, *row] for label, row in zip(side, rows, strict=True)]
        if sides in ("both", "header"):
            rows.insert(0, [random.choice(["", "Criteria"])] * (sides == "both") + header)
    if container != " " and sometimes():
        rows = [["", "", *row] for row in rows]
    if sometimes():
        rows = [["Choice of supplier"], *[[""]] * random.randint(0, 2), *rows]
    if sometimes(0.15):
        rows += [[""], ["Filled in by the purchasing team"]]
    data = (
        workbook(Sheet=rows)
        if container == "xlsx"
        else _text_file(rows, container, random, style == "glyph")
    )
    return data, [f"a{at + 1}" for at in range(n)] if sides == "none" else labels, matrix
