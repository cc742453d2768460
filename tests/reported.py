"""Requests of every kind to report on, and ways to read a report back."""

import csv
import io
from html.parser import HTMLParser

import openpyxl

PLAIN = ["bus", "train", "taxi", "bike"]
HOSTILE = [
    '=HYPERLINK("x","<script>alert(1)</script>")',
    "<r><t>rich</t></r>",
    "@SUM(1) $\\nothing$ [red]&amp; \"'></svg>",
    "_x0041_ \x1b[2J\x00\u202e 日本語",
]
CONSISTENT = [[1, 2, 4, 8], [None, 1, 2, 4], [None, None, 1, 2], [None, None, None, 1]]
CIRCULAR = [[1, 5, "1/4", 2], [None, 1, 5, 3], [None, None, 1, None], [None, None, None, 1]]


def bodies(labels):
    """By route. Labels also name the members, the criteria and the grades."""
    a, b, c, d = labels
    members = [
        {"name": a, "matrix": CONSISTENT},
        {"name": b, "matrix": CIRCULAR},
        {"name": c, "comparisons": [{"a": a, "b": b, "value": 2}]},
        {"name": d, "comparisons": [{"a": a, "b": b, "value": "much"}]},
    ]
    answers = {"best": a, "worst": d}
    answers |= {"best_to_others": [1, 2, 5, 8], "others_to_worst": [8, 3, 2, 1]}
    scale = {"labels": [a, b], "matrix": [[1, 3], [None, 1]]}
    root = {
        "name": a,
        "matrix": CONSISTENT,
        "children": [
            {"name": a, "matrix": CIRCULAR},
            {"name": b, "members": members},
            {"name": c, "grades": scale, "ratings": {a: b, b: a, c: a, d: b}},
            {
                "name": d,
                "weights": [1, 3],
                "children": [{"name": a, **answers}, {"name": b, "weights": [1, 2, 3, 4]}],
            },
        ],
    }
    return {
        "/indices": {"labels": labels, "matrix": CIRCULAR},
        "/group": {"labels": labels, "members": members},
        "/hierarchy": {"alternatives": labels, "root": root},
        "/best-worst": {"labels": labels, **answers},
    }


class Page(HTMLParser):
    """The tags, attributes and texts of some HTML."""

    def __init__(self, markup):
        super().__init__()
        self.tags, self.attributes, self.texts = [], set(), []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        if self.lasttag not in ("style", "title") and data.strip():
            self.texts.append(data)


def rows_of(content, format):
    """A report's rows, without empty cells. On a page, each text is a row."""
    if format == "html":
        return [[text] for text in Page(content.decode()).texts]
    if format == "csv":
        lines = io.StringIO(content.decode("utf-8-sig"), newline="")
        rows = csv.reader(lines, quoting=csv.QUOTE_NONNUMERIC)
    else:
        rows = (
            row for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet.values
        )
    kept = ([cell for cell in row if cell not in (None, "")] for row in rows)
    return [row for row in kept if row]
