"""From bytes to sheets of cells."""

from pairwise_core.files.formats.opening import is_workbook, open_sheets, read_sheets

__all__ = ["is_workbook", "open_sheets", "read_sheets"]
