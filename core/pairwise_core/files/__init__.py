"""Reading judgments from files as people save them.

`formats` turns bytes into cells. `detect` proposes a recipe for them, and `apply` makes a request
by that recipe or by the user's own. `models` reads files that spell out a request already.
"""

from pairwise_core.files._contents import Contents, FileOptions, Source
from pairwise_core.files._frames import contests_in, members_in
from pairwise_core.files._library import (
    File,
    RecipeInput,
    analyze_file,
    inspect_file,
    read_file,
    read_judgments,
    recipe_text,
    source_of,
)
from pairwise_core.files._reading import Inspection, InspectOptions, Reading
from pairwise_core.files.apply.book import letter_of
from pairwise_core.files.kinds import KINDS, FileAnalysis, FileKind

__all__ = [
    "KINDS",
    "Contents",
    "File",
    "FileAnalysis",
    "FileKind",
    "FileOptions",
    "InspectOptions",
    "Inspection",
    "Reading",
    "RecipeInput",
    "Source",
    "analyze_file",
    "contests_in",
    "inspect_file",
    "letter_of",
    "members_in",
    "read_file",
    "read_judgments",
    "recipe_text",
    "source_of",
]
