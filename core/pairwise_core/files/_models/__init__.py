"""Files that already are models: our own JSON, and those of the R package ahp and of pyAHP."""

from pairwise_core.files._models.model import FileKind, Model
from pairwise_core.files._models.recognising import read_model

__all__ = ["FileKind", "Model", "read_model"]
