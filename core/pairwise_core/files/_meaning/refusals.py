"""Errors that describe a file whose tables are sound, but make no request of the kind wanted."""

from pairwise_core.base import PairwiseError, listing, quoted
from pairwise_core.files._tables.tables import Table


def survey_error(people: int) -> PairwiseError:
    message = (
        f"This is a survey of {people:,} people. Send it to /group/file, or use pairwise report."
    )
    return PairwiseError.at("survey_file", "/file", message)


def asked_again(tables: list[Table]) -> PairwiseError:
    own = [table.place for table in tables if table.person == tables[0].person]
    message = (
        f"Each person is asked the same pairs more than once ({listing(own)}), as if under "
        "several criteria, but no criteria are weighed against each other. Name the criterion in "
        "each question, as in 'A vs B wrt Cost', and add questions that compare the criteria."
    )
    return PairwiseError.at("criteria_not_weighed", "/file", message)


def network(criteria: list[str]) -> PairwiseError:
    message = (
        f"This is a network, not a hierarchy: {quoted(criteria)} weigh things by which they are "
        "weighed in turn. Keep the comparisons that run downwards from one goal."
    )
    return PairwiseError.at("network", "/file", message)


def without_top(criteria: list[str], tables: list[Table]) -> PairwiseError:
    """No one comparison stands above these criteria. Two may be weighed under each other."""
    under = {(x.criterion, label) for x in tables for label in x.labels if label != x.criterion}
    mutual = sorted({criterion for criterion, label in under if (label, criterion) in under})
    return network(mutual) if mutual else never_weighed(criteria)


def never_weighed(criteria: list[str]) -> PairwiseError:
    message = (
        f"There are judgments under {quoted([name[:60] for name in criteria])}, but these "
        "criteria are never weighed against each other, so there can be no ranking. Add a matrix "
        "or questions that compare them, under the same names."
    )
    return PairwiseError.at("criteria_not_weighed", "/file", message)
