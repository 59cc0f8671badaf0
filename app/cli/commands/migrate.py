"""`angryants migrate`"""

import click

from app.ops.embedded.outside import check_database
from app.ops.embedded.prepare import admin_key_notice, prepare_database
from app.settings import load_settings


@click.command()
def command() -> None:
    """Bring an outside database up to date, and make the first admin key.

    The database is ANGRYANTS_DATABASE_URL. The key is ANGRYANTS_ADMIN_KEY or, if that is unset, a
    generated one that is shown once. It is safe to run again, and from several machines at once.
    """
    settings = load_settings()
    check_database(settings.require("database_url"))
    if admin_key := prepare_database(settings):
        click.echo(admin_key_notice(admin_key))
    click.echo("The database is up to date.", err=True)
