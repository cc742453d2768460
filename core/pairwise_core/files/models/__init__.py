"""Files that already are models: our JSON and our template, the R package ahp's, and pyAHP's."""

from pairwise_core.files.models.model import FileKind, Model
from pairwise_core.files.models.recognising import read_model

__all__ = ["FileKind", "Model", "read_model"]
