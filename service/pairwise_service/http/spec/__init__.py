"""The OpenAPI document: what FastAPI cannot infer, in a form that client generators can digest."""

from pairwise_service.http.spec._document import DESCRIPTION, TAGS, install

__all__ = ["DESCRIPTION", "TAGS", "install"]
