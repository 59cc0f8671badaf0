"""Makes a database fit to serve from."""

from contextlib import closing

from app.services.accounts.keys import ensure_first_admin_key
from app.settings import Settings
from app.storage.database import Database
from app.storage.migrate import migrate


def prepare_database(settings: Settings) -> str | None:
    """Migrate, and see that an admin key exists. Returns the key if it was generated just now."""
    url = settings.require("database_url")
    migrate(url)
    configured = settings.admin_key.get_secret_value() if settings.admin_key else None
    with closing(Database(url)) as database, database.transaction() as session:
        return ensure_first_admin_key(session, configured)


def admin_key_notice(key: str) -> str:
    return f"Admin key: {key}\nKeep it now: it is stored only as a hash, and is not shown again."
