"""`angryants restore`"""

from pathlib import Path

import click

from app.cli.files import unwinding_on_signal, warn
from app.cli.options import data_dir_option
from app.ops.backup.access import open_database
from app.ops.backup.reading import open_backup
from app.ops.backup.restoring import check_media_is_empty, restore_backup
from app.ops.embedded.folders import claim
from app.settings import load_settings


@click.command()
@click.argument("archive", type=click.Path(readable=False, path_type=Path))
@data_dir_option
def command(archive: Path, data_dir: Path | None) -> None:
    """Fill a new data folder from a backup. It never overwrites anything.

    If ANGRYANTS_DATABASE_URL is set, that database is filled, and must have no tables yet.
    """
    settings = load_settings()
    settings.data_dir = data_dir or settings.data_dir
    check_media_is_empty(settings.media_dir)
    with (
        unwinding_on_signal(),
        open_backup(archive) as backup,
        claim(settings.data_dir, "serve"),
        open_database(settings, "restore") as database,
    ):
        for table in restore_backup(backup, database, settings.media_dir):
            warn(f"left out the table {table}, which is not one of AngryAnts")
    made = f"{backup.manifest.created_at:%Y-%m-%d %H:%M} UTC"
    click.echo(f"Restored the backup of {made} ({backup.manifest.summary()})", err=True)
