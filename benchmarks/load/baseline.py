"""The yardsticks: a bare route that validates and commits a play, and a static file.

They get our own schema, packing and garbage collector settings, so that a ratio shows only what
the service adds: credentials, checks against the video, idempotency, the quota, logs and metrics.
"""

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from sqlalchemy import create_engine, make_url, text

from app.main import collect_garbage_rarely
from app.schemas import Created
from app.services.plays.points import point_arrays
from app.services.plays.schemas import NewTrajectory
from app.settings import load_settings
from app.storage.plays import pack_points

_TABLE = "CREATE TABLE IF NOT EXISTS bare (id bigserial PRIMARY KEY, ant text, points bytea)"
_INSERT = text("INSERT INTO bare (ant, points) VALUES (:ant, :points) RETURNING id")


def create_app() -> FastAPI:
    settings = load_settings()
    url = make_url(settings.require("database_url")).set(drivername="postgresql+psycopg")
    engine = create_engine(url, pool_size=16)
    with engine.begin() as connection:
        connection.exec_driver_sql(_TABLE)
    app = FastAPI()

    @app.post("/plays", status_code=201)
    def store(body: NewTrajectory) -> Created:
        row = {"ant": body.ant, "points": pack_points(*point_arrays(body.points))}
        with engine.begin() as connection:
            return Created(id=connection.execute(_INSERT, row).scalar_one())

    app.mount("/static", StaticFiles(directory=settings.data_dir))
    collect_garbage_rarely()
    return app
