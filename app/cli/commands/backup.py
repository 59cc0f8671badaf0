"""`angryants backup`"""

from pathlib import Path

import click

from app.cli.files import unwinding_on_signal, warn
from app.cli.options import data_dir_option
from app.errors import InvalidInput
from app.ops.backup.access import open_database
from app.ops.backup.writing import write_backup
from app.settings import load_settings


@click.command()
@click.argument("archive", type=click.Path(readable=False, path_type=Path))
@data_dir_option
def command(archive: Path, data_dir: Path | None) -> None:
    """Save the database and the videos in a new ZIP file.

    The service may be running. The database is ANGRYANTS_DATABASE_URL or, if that is unset, the
    data folder's own.
    """
    settings = load_settings()
    settings.data_dir = data_dir or settings.data_dir
    if not settings.database_url and not (settings.data_dir / "postgres").exists():
        raise InvalidInput(
            f"{settings.data_dir} holds no database; "
            "name the data folder with --data-dir, or set ANGRYANTS_DATABASE_URL"
        )
    with unwinding_on_signal(), open_database(settings, "backup") as database:
        manifest = write_backup(database, settings.media_dir, archive)
    if manifest.rows("media") and not manifest.media:
        warn(f"the database names uploads, but {settings.media_dir} has none; check --data-dir")
    click.echo(f"Saved {archive} ({manifest.summary()})", err=True)
