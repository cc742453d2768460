"""A table as a pandas data frame."""

import math
from typing import Any

from pairwise_core.reports._document import Table


def frame_of(table: Table) -> Any:
    try:
        import pandas
    except ImportError as error:
        message = "to_frame() needs pandas. Run `pip install pandas`, or use to_dict()."
        raise ImportError(message, name="pandas") from error
    # By position, because a user's label may be the name of another column.
    places = [at for at in range(len(table.columns)) if at != table.key]
    blanks = [math.nan if column.is_numeric else None for column in table.columns]
    rows = [[blanks[at] if row[at] is None else row[at] for at in places] for row in table.rows]
    frame = pandas.DataFrame(rows, columns=[table.columns[at].name for at in places])
    if table.key is not None:
        names = [row[table.key] for row in table.rows]
        frame.index = pandas.Index(names, name=table.columns[table.key].name)
    return frame
