"""Reading judgments from files as people save them."""

from pairwise_core.files._reader import (
    Contents,
    FileOptions,
    analyze_file,
    read_contents,
    read_judgments,
)

__all__ = ["Contents", "FileOptions", "analyze_file", "read_contents", "read_judgments"]
