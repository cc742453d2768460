"""What all schemas of input share, and how their failures are reported."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    WrapValidator,
)

from pairwise_core.base._errors import Fault, PairwiseError
from pairwise_core.base._limits import MAX_LABEL_LENGTH
from pairwise_core.base._results import adapter

_T = TypeVar("_T")


class Input(BaseModel):
    model_config = ConfigDict(
        defer_build=True,  # A short run uses few of the schemas.
        strict=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        json_schema_mode_override="validation",
        ser_json_inf_nan="strings",
    )


def one_error(message: str) -> WrapValidator:
    """Report a union's failure once, and not once for each of its branches."""

    def validate(value: Any, handler: Any) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(message) from None

    return WrapValidator(validate)


Name = Annotated[str, Field(min_length=1, max_length=MAX_LABEL_LENGTH)]

Share = Annotated[float, Field(ge=0, le=1)]

Seed = Annotated[int, Field(ge=0, le=2**53 - 1)]


def validated(kind: type[_T], content: Any) -> _T:
    """Check Python data, or JSON given as bytes, against a schema."""
    try:
        if isinstance(content, bytes):
            result: _T = adapter(kind).validate_json(content.removeprefix(b"\xef\xbb\xbf"))
        else:
            result = adapter(kind).validate_python(content)
    except ValidationError as error:
        raise schema_error(error.errors(include_url=False, include_input=False)) from None
    return result


def pointer_to(path: Iterable[str | int]) -> str:
    return "".join("/" + str(key)[:200].replace("~", "~0").replace("/", "~1") for key in path)


def schema_error(failures: Sequence[Mapping[str, Any]]) -> PairwiseError:
    """Turn pydantic's failures into ours, without echoing the input."""
    if failures[0]["type"] == "json_invalid":
        message = f"This is not valid JSON: {failures[0]['ctx']['error']}."
        return PairwiseError.at("invalid_json", "", message)

    def fault(failure: Mapping[str, Any]) -> Fault:
        pointer = pointer_to(failure["loc"])
        cause = failure["msg"].removeprefix("Value error, ").rstrip(".")
        if failure["type"] == "extra_forbidden":
            cause = "There is no such field. Check its spelling, or remove it"
        stop = "" if cause.endswith("?") else "."
        return Fault(pointer, f"{pointer[1:] or 'The input'}: {cause}{stop}")

    code = "unknown_field" if failures[0]["type"] == "extra_forbidden" else "invalid_request"
    return PairwiseError.of(code, map(fault, failures), len(failures))
