"""A version's record, as `GET /videos/{id}/versions/{n}` gives it."""

import json
from dataclasses import fields
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from app.analysis.recording import Recording
from app.consensus import Parameters, Sighting
from app.consensus.model import Ints
from app.consensus.pins import pin_at
from app.formats.columns import MAX_COORDINATE, MAX_FRAME
from app.formats.source import Source

_Count = Annotated[int, Field(ge=1, le=MAX_FRAME)]
_Frame = Annotated[int, Field(ge=0, le=MAX_FRAME)]
_Positive = Annotated[float, Field(ge=1e-6, le=MAX_COORDINATE)]
_Coordinate = Annotated[float, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE)]


class _Model(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)


class _Sighting(_Model):
    ant: str = Field(min_length=1)
    frame: _Frame
    x: _Coordinate
    y: _Coordinate


class _Pin(_Model):
    ant: str = Field(min_length=1)
    frame: _Frame
    x: _Coordinate | None
    y: _Coordinate | None


class _Recorded(_Model):
    """A field that we do not know may bear on the result, so it is an error."""

    model_config = ConfigDict(extra="forbid")

    method: str = Parameters.method
    ant_length: _Positive = Parameters.ant_length
    seed: int = Field(default=Parameters.seed, ge=0, lt=2**31)
    time_limit: float | None = Field(default=None, gt=0)
    merge_radius: _Positive | None = None
    frame_count: _Count | None = None
    frame_step: _Count | None = None
    first_frame: _Frame | None = None
    last_frame: _Frame | None = None
    min_submissions: int | None = None
    starts: list[_Sighting] = []
    pins: list[_Pin] = []
    tracker: int | None = None


class _Video(_Model):
    width: _Count | None = None
    height: _Count | None = None
    fps: _Positive | None = None
    frame_step: _Count | None = None
    pixels_per_mm: _Positive | None = None


class Record(_Model):
    parameters: _Recorded = _Recorded()
    video: _Video = _Video()
    trajectory_ids: list[str] | None = None
    step_times: list[Annotated[float, Field(ge=0, le=1e12)]] | None = None

    @field_validator("step_times")
    @classmethod
    def _rising(cls, times: list[float] | None) -> list[float] | None:
        if times and (np.diff(times) <= 0).any():
            raise ValueError("they must rise from step to step")
        return times

    def settings(self) -> dict[str, Any]:
        return {item.name: getattr(self.parameters, item.name) for item in fields(Parameters)}

    def sightings(self) -> dict[str, list[Sighting]]:
        return {
            "starts": [Sighting(**dict(start)) for start in self.parameters.starts],
            "pins": [pin_at(**dict(pin)) for pin in self.parameters.pins],
        }

    def recording(self) -> Recording:
        recorded = self.parameters
        step = recorded.frame_step or self.video.frame_step
        times = np.array(self.step_times) if self.step_times and step else None
        return Recording(
            **self.video.model_dump(exclude={"frame_step"}),
            ant_length=recorded.ant_length,
            frame_count=recorded.frame_count,
            frame_step=step,
            frame_times=times,
            timed_frames=None if times is None else self._timed_frames(len(times), step or 1),
            first_frame=recorded.first_frame,
            last_frame=recorded.last_frame,
        )

    def _timed_frames(self, count: int, step: int) -> Ints:
        """The version's first `count` steps."""
        first, last = self.parameters.first_frame or 0, self.parameters.last_frame
        return ((first // step + np.arange(count)) * step).clip(first, last)


def read_record(source: Source) -> Record:
    """A consensus document will do as well, and so will the `parameters` alone."""
    try:
        content = json.loads(source.text())
    except json.JSONDecodeError as error:
        raise source.error(f"this is not JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise source.error("this JSON is nested too deeply, or has too long a number") from None
    if not isinstance(content, dict):
        raise source.error("this is not a version's record, which is a JSON object")
    if {"status", "detail"} <= content.keys():
        raise source.error(f"this is the service's error, not a record: {content['detail']!r}")
    try:
        return Record.model_validate(
            content if "parameters" in content else {"parameters": content}
        )
    except ValidationError as error:
        fault = error.errors()[0]
        cause = "is not known" if fault["type"] == "extra_forbidden" else fault["msg"].lower()
        raise source.error(f"{'.'.join(map(str, fault['loc']))}: {cause}") from None
