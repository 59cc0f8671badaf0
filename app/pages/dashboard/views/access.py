"""Who may play a video: publishing, pausing, invitations, and deleting it."""

import io

import segno
from fastapi import APIRouter, Request, Response

from app.api.dependencies import AppSettings, PathId
from app.api.exports.responses import invited_players_csv
from app.api.media_files import Folder, MediaName, StillFrame, media_response
from app.errors import InvalidInput
from app.pages.dashboard.addresses import HOME, address
from app.pages.dashboard.visits import AdminReader, Change, Reader
from app.schemas import Input
from app.services.accounts.keys import Caller
from app.services.campaigns import invitations
from app.services.campaigns.cost import campaign_cost
from app.services.campaigns.invitations import InvitationOut, NewInvitation
from app.services.campaigns.overview import video_header, video_totals
from app.services.videos import catalog, deletion
from app.services.videos.schemas import Access, VideoSettings
from app.storage.paging import PageNumber, page_of_query
from app.storage.tables.invitations import Invitation

router = APIRouter()

_INVITATION = "/videos/{video_id}/invitations/{invitation_id}"
_NOTICES = {
    "open": "Published for anyone.",
    "invited": "Published for invited players.",
    "closed": "Paused. Plays that are in progress can still be sent.",
}


class AccessForm(Input):
    access: Access


@router.get("/videos/{video_id}/access")
def access_page(video_id: PathId, visit: Reader) -> Response:
    with visit.db.snapshot() as session:
        return visit.page(
            "video/access.html",
            **video_header(session, video_id),
            invitations=invitations.list_invitations(session, video_id),
            counts=video_totals(session, video_id),
            cost=campaign_cost(session, catalog.get_video(session, video_id)),
        )


@router.post("/videos/{video_id}/access")
def publish_or_pause(video_id: PathId, visit: Change) -> Response:
    access = visit.parse(AccessForm).access
    with visit.db.transaction() as session:
        catalog.change_video(session, video_id, VideoSettings(access=access), visit.key.id)
    return visit.done(_NOTICES[access])


@router.post("/videos/{video_id}/invitations")
def create_invitation(video_id: PathId, visit: Change) -> Response:
    name = visit.parse(NewInvitation).name
    with visit.db.transaction() as session:
        invitation = invitations.create_invitation(session, visit.key.id, video_id, name)
    return visit.done(
        f"Created “{name}”.", address("videos", video_id, "invitations", invitation.id)
    )


@router.get(_INVITATION)
def invitation_page(
    video_id: PathId, invitation_id: PathId, visit: Reader, page: PageNumber = 1
) -> Response:
    with visit.db.snapshot() as session:
        invitation = invitations.get_invitation(session, video_id, invitation_id)
        return visit.page(
            "video/invitation.html",
            **video_header(session, video_id),
            invitation=invitation,
            link=_link(visit.request, invitation),
            players=page_of_query(session, invitations.players_query(invitation), page),
        )


@router.get(f"{_INVITATION}/qr.png")
def invitation_qr_code(video_id: PathId, invitation_id: PathId, visit: AdminReader) -> Response:
    with visit.db.snapshot() as session:
        link = _link(visit.request, invitations.get_invitation(session, video_id, invitation_id))
    picture = io.BytesIO()
    segno.make_qr(link, error="m").save(picture, kind="png", scale=16)
    return Response(picture.getvalue(), media_type="image/png")


@router.get(f"{_INVITATION}/players.csv")
def download_invited_players(video_id: PathId, invitation_id: PathId, visit: Reader) -> Response:
    return invited_players_csv(visit.db, video_id, invitation_id)


@router.post(f"{_INVITATION}/revoke")
def revoke_invitation(video_id: PathId, invitation_id: PathId, visit: Change) -> Response:
    with visit.db.transaction() as session:
        invitation = invitations.revoke_invitation(session, visit.key.id, video_id, invitation_id)
    return visit.done(f"Revoked “{invitation.name}”.")


@router.post("/videos/{video_id}/delete")
def delete_video(video_id: PathId, visit: Change, settings: AppSettings) -> Response:
    with visit.db.snapshot() as session:
        name = catalog.get_video(session, video_id).name
    # A page shows several spaces as one.
    if visit.form.get("video_name", "").split() != name.split():
        raise InvalidInput(
            "this is not the video's name, so nothing was deleted", field="video_name"
        )
    deletion.delete_and_commit(visit.db, settings.media_dir, visit.key.id, video_id)
    return visit.done(f"Deleted “{name}”.", HOME)


@router.get("/media/{folder}/{name}")
def media_file(
    folder: Folder, name: MediaName, visit: Reader, settings: AppSettings, frame: StillFrame = 0
) -> Response:
    caller = Caller(visit.key.role, visit.key.id)
    return media_response(visit.db, settings.media_dir / folder / name, caller, frame=frame)


def _link(request: Request, invitation: Invitation) -> str:
    return str(request.base_url).rstrip("/") + InvitationOut.model_validate(invitation).link
