"""Puts the web application together."""

import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from importlib.metadata import version

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api.access_log import AccessLog
from app.api.bodies import BodyLimits
from app.api.cors import ApiCors
from app.api.exports.cache import ConsensusCache
from app.api.metrics.endpoint import router as metrics_router
from app.api.metrics.requests import RequestMetrics
from app.api.problems import handle_errors
from app.api.rates import Rates
from app.api.router import DESCRIPTION, api_router
from app.api.routes.health import router as health_router
from app.logs import configure_logging
from app.pages.dashboard.site import mount_dashboard
from app.pages.game.site import add_game
from app.settings import Settings, load_settings
from app.storage.database import Database
from app.storage.jobs.broker import make_celery, send_job
from app.storage.jobs.sender import JobSender


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or load_settings()
    configure_logging(settings)
    app = FastAPIOffline(
        title="AngryAnts",
        version=version("angryants"),
        description=DESCRIPTION,
        redoc_url=None,  # ReDoc loads its logo from another host
        swagger_ui_parameters={"validatorUrl": None},
        lifespan=_connections,
    )
    app.state.settings = settings
    app.state.rates = Rates() if settings.rate_limits == "on" else None
    app.state.metrics = RequestMetrics()
    app.state.consensus_cache = ConsensusCache()
    handle_errors(app)
    _add_middleware(app, settings)
    app.include_router(api_router())
    app.include_router(health_router)
    add_game(app)
    app.include_router(metrics_router)
    mount_dashboard(app)
    return app


def create_served_app() -> FastAPI:
    """For a process that does nothing else."""
    app = create_app()
    collect_garbage_rarely()
    return app


def _add_middleware(app: FastAPI, settings: Settings) -> None:
    """Innermost first. All of it is plain ASGI, since it is on every play's path."""
    app.add_middleware(BodyLimits)
    if settings.cors_origins:
        app.add_middleware(ApiCors, origins=settings.cors_origins.split(","))
    app.add_middleware(AccessLog, metrics=app.state.metrics)


@asynccontextmanager
async def _connections(app: FastAPI) -> AsyncIterator[None]:
    settings: Settings = app.state.settings
    app.state.celery = make_celery(settings.require("broker_url"))
    sender = JobSender(partial(send_job, app.state.celery))
    app.state.database = Database(settings.require("database_url"), sender.send)
    try:
        yield
    finally:
        sender.close()
        app.state.database.close()
        app.state.celery.close()


def collect_garbage_rarely() -> None:
    """Call once the app is built. One play makes hundreds of objects, so 700 is far too few."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
