"""Results as people read them: text, tables and plots."""

from pairwise_core.reports._exports import as_csv, as_svg
from pairwise_core.reports._terminal import print_report

__all__ = ["as_csv", "as_svg", "print_report"]
