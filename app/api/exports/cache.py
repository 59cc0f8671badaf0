"""Keeps the bytes of recently read consensuses, in each API process."""

from collections.abc import AsyncIterable, AsyncIterator, Mapping
from typing import NamedTuple

from cachetools import LRUCache
from fastapi import Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from app.api.exports.responses import CONSENSUS_ENDINGS, consensus_response, not_modified
from app.services.results.exports.filters import ConsensusOptions
from app.services.results.exports.loading import find_export_key_inline
from app.storage.database import Database

_TOTAL_BYTES = 128 * 2**20
_LARGEST_BYTES = 32 * 2**20  # an hour of 200 ants takes half of this; larger ones are streamed
_OVERHEAD_BYTES = 2048


class _Entry(NamedTuple):
    body: bytes
    headers: Mapping[str, str]


class ConsensusCache:
    """Entries go by ETag, which Postgres gives at each request, so none is ever out of date."""

    def __init__(self) -> None:
        self._entries: LRUCache[str, _Entry] = LRUCache(
            _TOTAL_BYTES, getsizeof=lambda entry: len(entry.body) + _OVERHEAD_BYTES
        )

    async def respond(
        self, db: Database, video_id: int, query: ConsensusOptions, if_none_match: str
    ) -> Response:
        if export_key := await find_export_key_inline(db, video_id, query.version):
            etag = export_key.etag(CONSENSUS_ENDINGS[query.format], query)
            if unchanged := not_modified(etag, if_none_match):
                return unchanged
            if entry := self._entries.get(etag):
                return Response(entry.body, headers=entry.headers)
        response = await run_in_threadpool(consensus_response, db, video_id, query, if_none_match)
        if isinstance(response, StreamingResponse):
            response.body_iterator = self._keep(response.body_iterator, dict(response.headers))
        return response

    async def _keep(
        self, chunks: AsyncIterable[str | bytes | memoryview], headers: Mapping[str, str]
    ) -> AsyncIterator[bytes]:
        body: bytearray | None = bytearray()
        async for chunk in chunks:
            assert isinstance(chunk, bytes)
            if body is not None:
                body += chunk
                body = body if len(body) <= _LARGEST_BYTES else None
            yield chunk
        if body is not None:
            self._entries[headers["etag"]] = _Entry(bytes(body), headers)
