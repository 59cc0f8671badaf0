import os
import stat
import subprocess

import psutil
import psycopg
import pytest
from kombu import Connection

from app.errors import Unavailable
from app.ops.embedded import account
from app.ops.embedded.folders import socket_folder
from app.ops.embedded.postgres import postgres_program, postgres_url, run_postgres
from app.ops.embedded.valkey import run_valkey, valkey_url


@pytest.fixture(scope="module")
def data_dir(tmp_path_factory):
    private = tmp_path_factory.mktemp("private")
    private.chmod(0o700)
    return private / ("données $HOME 'a' \"b\" 100% ?,#& " * 4)


def query(url, statement):
    with psycopg.connect(url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchone() if cursor.description else None


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_postgres_is_private_durable_and_speaks_utf8(data_dir, monkeypatch):
    monkeypatch.setenv("PGPORT", "1")
    with run_postgres(data_dir) as postgres:
        assert postgres.url == postgres_url(data_dir)
        assert query(postgres.url, "SELECT lower('ÉЖ🐜')") == ("éж🐜",)
        for setting in ("fsync", "synchronous_commit", "full_page_writes"):
            assert query(postgres.url, f"SHOW {setting}") == ("on",)
        assert psutil.Process(postgres.pid).net_connections("inet") == []
        assert mode(socket_folder(data_dir, "postgres")) == 0o700
    assert mode(data_dir.parent) == 0o700
    assert not socket_folder(data_dir, "postgres").exists()


def test_valkey_is_private_and_takes_celerys_url(data_dir):
    with run_valkey(data_dir) as valkey:
        assert valkey.url == valkey_url(data_dir)
        with Connection(valkey.url) as broker:
            assert broker.default_channel.client.ping()
        assert psutil.Process(valkey.pid).net_connections("inet") == []
        assert mode(socket_folder(data_dir, "valkey")) == 0o700
    assert not socket_folder(data_dir, "valkey").exists()


def test_postgres_recovers_though_another_process_has_taken_its_number(data_dir):
    with run_postgres(data_dir) as postgres:
        query(postgres.url, "CREATE TABLE kept AS SELECT 7")
        psutil.Process(postgres.pid).kill()
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as bystander:
        lock_file = data_dir / "postgres" / "postmaster.pid"
        lock_file.write_text(
            lock_file.read_text().replace(str(postgres.pid), str(bystander.pid), 1)
        )
        with run_postgres(data_dir) as postgres:
            assert query(postgres.url, "TABLE kept") == (7,)


def test_a_cluster_that_will_not_open_says_why(tmp_path):
    (tmp_path / "postgres").mkdir(mode=0o700)
    (tmp_path / "postgres" / "postgresql.conf").touch()
    (tmp_path / "postgres" / "PG_VERSION").write_text("16\n")
    with pytest.raises(Unavailable, match="version 16"), run_postgres(tmp_path):
        pass


@pytest.mark.skipif(os.geteuid() != 0, reason="only root has to change identity")
def test_root_does_without_user_namespaces(data_dir, monkeypatch):
    others = account.accounts_for_root()[1:]
    if not any(other.reaches(postgres_program("postgres"), data_dir.parent) for other in others):
        pytest.skip("this system lets root become no other user")
    monkeypatch.setattr(account, "accounts_for_root", lambda: others)
    with run_postgres(data_dir) as postgres:
        assert psutil.Process(postgres.pid).username() == "nobody"
        assert query(postgres.url, "SELECT 1") == (1,)
    assert mode(data_dir.parent) == 0o700
