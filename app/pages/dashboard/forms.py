"""Reading forms, and carrying what they led to over the redirect to the next page."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Self, TypeVar

from fastapi import Request
from pydantic import BaseModel, ValidationError

from app.errors import AngryAntsError, InvalidInput
from app.wording import cause_of

Schema = TypeVar("Schema", bound=BaseModel)

_MOST_FIELDS = 100
_LONGEST_FIELD = 16_384


class InvalidForm(InvalidInput):
    def __init__(self, errors: dict[str, str]) -> None:
        super().__init__("; ".join(f"{name}: {cause}" for name, cause in errors.items()))
        self.errors = errors


@dataclass
class Outcome:
    """A `notice` of success, or the `errors` by field and the `values` of the `form` with this id.

    Templates take each error out as they show it, so that the page can show what is left over.
    """

    notice: str = ""
    warnings: list[str] = field(default_factory=list)
    form: str = ""
    values: dict[str, str] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of_error(cls, values: Mapping[str, str], error: AngryAntsError) -> Self:
        name = (error.field or "").rpartition(".")[2]  # a form has one ant, so no `ants[0].`
        errors = error.errors if isinstance(error, InvalidForm) else {name: str(error)}
        return cls(form=values.get("form", ""), values=dict(values), errors=errors)

    @classmethod
    def from_json(cls, text: str | None) -> Self:
        return cls(**json.loads(text)) if text else cls()

    def as_json(self) -> str:
        return json.dumps(asdict(self))

    def of(self, form: str) -> "Outcome":
        return self if form == self.form else Outcome()

    def take_error(self, name: str) -> str | None:
        return self.errors.pop(name, None)

    def take_errors(self) -> list[str]:
        return [self.errors.pop(name) for name in list(self.errors)]


async def read_form(request: Request) -> dict[str, str]:
    limits = {"max_files": 0, "max_fields": _MOST_FIELDS, "max_part_size": _LONGEST_FIELD}
    async with request.form(**limits) as form:
        # A multipart form names its own charset, and some decode to text that cannot be encoded.
        return {name: str(value).encode(errors="replace").decode() for name, value in form.items()}


def parse_form(schema: type[Schema], form: Mapping[str, str]) -> Schema:
    """Checks a form by the API's own schema. An empty input stands for null."""
    values = {name: form[name].strip() or None for name in schema.model_fields if name in form}
    try:
        return schema.model_validate(values)
    except ValidationError as error:
        errors = {}
        for item in error.errors():
            is_empty = item["type"] == "missing" or item["input"] is None
            cause = cause_of(item).removeprefix("Input ")
            name = str(item["loc"][0]) if item["loc"] else ""
            errors[name] = "fill this in" if is_empty else cause
        raise InvalidForm(errors) from None
