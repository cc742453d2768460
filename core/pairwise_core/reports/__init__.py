"""Results as people read them: text, notebooks, frames, plots, pages and workbooks.

`_views` describes each type of result once, as a `Document` of sentences, tables and charts.
`_formats` writes a `Document` in each format. The template is the workbook of questions.
"""

from pairwise_core.reports._exports import as_csv, as_svg
from pairwise_core.reports._formats import FORMATS, ReportFormat
from pairwise_core.reports._template import TemplateInput, make_template, template_of
from pairwise_core.reports._views import view_of
from pairwise_core.reports._views.report import Report
from pairwise_core.reports._warnings import choice_line

__all__ = [
    "FORMATS",
    "Report",
    "ReportFormat",
    "TemplateInput",
    "as_csv",
    "as_svg",
    "choice_line",
    "make_template",
    "template_of",
    "view_of",
]
