"""Working alone: one question after another, until the result is checked."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel

from app.api.dependencies import PathId
from app.pages.dashboard.addresses import address
from app.pages.dashboard.rendering import json_response
from app.pages.dashboard.viewer import Moment, viewer_config
from app.pages.dashboard.visits import Change, Reader
from app.schemas import Id, Name
from app.services.campaigns.checking.answers import Answer, Undo, store_answer, undo_answer
from app.services.campaigns.checking.scene import question_scene
from app.services.campaigns.checking.status import check_status, finish_check
from app.services.campaigns.overview import video_header
from app.services.videos.catalog import get_video

router = APIRouter(prefix="/videos/{video_id}/check")


class _Finish(BaseModel):
    version: Id


@router.get("")
def check_page(video_id: PathId, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        header = video_header(session, video_id)
        video = header["video"]
        return visit.page(
            "video/check.html",
            **header,
            check=check_status(session, video),
            viewer=viewer_config(session, video, Moment()),
        )


@router.get("/question")
def next_question(video_id: PathId, visit: Reader, ant: Name | None = None) -> Response:
    with visit.db.snapshot() as session:
        video = get_video(session, video_id)
        status = check_status(session, video, ant)
        question = status.question and question_scene(
            session, video, status.version, status.question
        )
        return json_response(
            {
                "stage": status.stage,
                "version": status.version and status.version.number,
                "doubts": status.doubts,
                "clicks": status.clicks,
                "question": question,
            }
        )


@router.post("/answers")
def answer(video_id: PathId, visit: Change) -> Undo:
    with visit.db.transaction() as session:
        return store_answer(session, visit.key.id, video_id, visit.parse(Answer))


@router.post("/undo")
def undo(video_id: PathId, visit: Change, what: Annotated[Undo, Query()]) -> Response:
    with visit.db.transaction() as session:
        undo_answer(session, visit.key.id, video_id, what)
    if "back" in visit.form:
        return visit.done(f"You will be asked about ant {what.ant} again.")
    return Response(status_code=204)


@router.post("/finish")
def finish(video_id: PathId, visit: Change) -> Response:
    number = visit.parse(_Finish).version
    with visit.db.transaction() as session:
        finish_check(session, visit.key, video_id, number)
    return visit.done(f"Version {number} is checked, and kept.", address("videos", video_id))
