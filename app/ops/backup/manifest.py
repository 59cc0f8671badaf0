"""The layout of a backup. It is a ZIP file, so each part has a checksum and a cut end shows."""

from datetime import datetime
from pathlib import PurePosixPath
from typing import Literal

from pydantic import BaseModel, field_validator

MANIFEST = "manifest.json"


class CopiedTable(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: Literal[1] = 1
    created_at: datetime
    release: str
    revision: str  # of the schema
    tables: dict[str, CopiedTable]
    sequences: dict[str, int]
    media: list[str]  # paths within the media folder

    @field_validator("media")
    @classmethod
    def _stay_inside(cls, paths: list[str]) -> list[str]:
        for path in map(PurePosixPath, paths):
            if path.is_absolute() or ".." in path.parts or not path.parts:
                raise ValueError(f"{path} is outside the media folder")
        return paths

    def rows(self, table: str) -> int:
        return self.tables[table].rows if table in self.tables else 0

    def summary(self) -> str:
        return (
            f"videos: {self.rows('videos')}, plays: {self.rows('trajectories')}, "
            f"versions: {self.rows('versions')}, media files: {len(self.media)}"
        )


def table_entry(table: str) -> str:
    return f"database/{table}.copy"


def media_entry(path: str) -> str:
    return f"media/{path}"
