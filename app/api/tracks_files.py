"""Receives a tracker's files or true tracks. No database connection is held while they arrive."""

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from app.api.file_bodies import named_files
from app.errors import InvalidInput
from app.formats.source import Source
from app.services.videos.references.fit import AlignmentOptions
from app.services.videos.references.loading import LoadedReference, load_reference
from app.storage.database import Database
from app.storage.references import Kind


class LoadOptions(AlignmentOptions):
    supply_ants: bool = Field(default=True, description="A video that has no ants gets the file's.")
    encoding: str | None = Field(
        default=None, pattern="^[A-Za-z0-9_-]{1,40}$", description="A code page, such as cp1251."
    )


async def receive_reference(
    db: Database, video_id: int, kind: Kind, request: Request, options: LoadOptions, name: str = ""
) -> LoadedReference:
    """`name` is that of a file that is sent as the whole body."""
    warnings: list[str] = []
    sources = [
        Source(own_name or name or f"the {kind} file", data, options.encoding, warnings)
        for own_name, data in await named_files(request)
    ]

    def load() -> LoadedReference:
        with db.transaction() as session:
            return load_reference(
                session, video_id, kind, sources, options.supply_ants, options.alignment()
            )

    try:
        return await run_in_threadpool(load)
    except InvalidInput as error:
        raise InvalidInput(str(error), field="body") from None
