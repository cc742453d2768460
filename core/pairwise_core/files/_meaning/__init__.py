"""Step three: which tables are copies, and which belong to which criterion or person."""

from pairwise_core.base import Choice, Fault, PairwiseError, listing, quoted
from pairwise_core.files._meaning.outcome import Meaning, Part
from pairwise_core.files._models import FileKind
from pairwise_core.files._tables.contents import BestWorst
from pairwise_core.files._tables.sheets import Findings


def meaning_of(findings: Findings, kind: FileKind | None) -> Meaning:
    tables = findings.tables
    proposals = [sheet.proposal for sheet in findings.sheets if sheet.proposal.tables]
    is_survey = any(proposal.is_group for proposal in proposals)
    if is_survey and len(proposals) > 1:
        sheets = quoted([str(proposal.tables[0].sheet) for proposal in proposals], 20)
        message = f"The sheets {sheets} all hold judgments. Choose one with the sheet option."
        raise PairwiseError.at("several_matrices", "/file", message)
    labels = (proposals[0].labels if len(proposals) == 1 else None) or None
    names = [x.person or (x.sheet or "file" if labels else x.place) for x in tables]
    best_worst = all(isinstance(table.content, BestWorst) for table in tables)
    if kind == "group" or (is_survey and kind != "matrix"):
        members = [
            {"name": name, "weight": table.weight, "table": table}
            for name, table in zip(names, tables, strict=True)
        ]
        parts = {x: Part("A member.", member=name) for name, x in zip(names, tables, strict=True)}
        draft = {"labels": labels, "members": members}
        return Meaning("best_worst" if best_worst else "group", draft, parts=parts)
    if len(tables) > 1 and is_survey:
        message = f"This is a survey of {len(tables):,} people. Send it to /group/file."
        raise PairwiseError.at("survey_file", "/file", message)
    if len(tables) > 1:
        raise PairwiseError(
            "several_matrices",
            f"The file has {len(names)} sets of judgments: {listing(names, 20)}. Choose one "
            "with the sheet or range option, or send the file to /group/file as a group.",
            (Fault("/file", f"There are judgments at {name}.", name) for name in names),
            [Choice(name, {"range": name}) for name in names[:20]],
        )
    draft = {"labels": labels or tables[0].names, "table": tables[0]}
    parts = {tables[0]: Part("The judgments.")}
    return Meaning("best_worst" if best_worst else "matrix", draft, parts=parts)
