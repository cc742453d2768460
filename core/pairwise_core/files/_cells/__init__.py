"""Step one: from bytes to grids of cells."""

from pairwise_core.files._cells.formats import is_workbook, read_grids, read_sheets

__all__ = ["is_workbook", "read_grids", "read_sheets"]
