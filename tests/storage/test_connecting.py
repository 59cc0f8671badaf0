"""Outside servers' URLs mean what their own libraries take them to mean."""

import asyncio
import ssl
from contextlib import closing
from urllib.parse import quote

import pytest
from psycopg.conninfo import conninfo_to_dict

from app.ops.embedded.outside import check_database
from app.storage.database import Database
from app.storage.jobs.broker import make_celery, with_explicit_tls


@pytest.mark.parametrize(("query", "seconds"), [("", "2"), ("?connect_timeout=17", "17")])
def test_a_socket_as_the_host_and_the_urls_own_timeout(database_url, query, seconds):
    parts = conninfo_to_dict(database_url)
    url = f"postgresql://{parts['user']}@{quote(parts['host'], safe='')}/{parts['dbname']}{query}"
    check_database(url)

    with closing(Database(url)) as database, database.engine.connect() as connection:
        options = connection.connection.driver_connection.info.get_parameters()
        assert options["connect_timeout"] == seconds
        assert asyncio.run(database.reads.fetch("SELECT 1", values={})) == (1,)


@pytest.mark.parametrize(
    ("query", "check", "warnings"),
    [
        ("", ssl.CERT_NONE, 1),
        ("?ssl_cert_reqs=true", ssl.CERT_NONE, 1),
        ("?ssl_cert_reqs=none", ssl.CERT_NONE, 0),
        ("?ssl_cert_reqs=required", ssl.CERT_REQUIRED, 0),
        ("?ssl_ca_certs=/ca.pem", None, 0),
    ],
)
def test_tls_without_a_certificate_check_warns_once(caplog, query, check, warnings):
    celery = make_celery(with_explicit_tls(f"rediss://:hunter2@127.0.0.1:1/0{query}"))
    for _ in range(2):
        assert celery.connection_for_write().ssl.get("ssl_cert_reqs") == check

    assert len(caplog.records) == caplog.text.count("?ssl_cert_reqs=required") == warnings
    assert "hunter2" not in caplog.text
