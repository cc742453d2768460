"""Reading judgments from files as people save them.

There are three steps: `_cells` turns bytes into grids, `_tables` finds the tables in each grid, and
`_meaning` makes a request of them. `_models` reads files that spell out a request already.
"""

from pairwise_core.files._contents import Contents, FileAnalysis, FileOptions, read_contents
from pairwise_core.files._reader import File, analyze_file, bytes_of, read_file, read_judgments
from pairwise_core.files._reading import ROUTES, Reading
from pairwise_core.files.models import FileKind

__all__ = [
    "ROUTES",
    "Contents",
    "File",
    "FileAnalysis",
    "FileKind",
    "FileOptions",
    "Reading",
    "analyze_file",
    "bytes_of",
    "read_contents",
    "read_file",
    "read_judgments",
]
