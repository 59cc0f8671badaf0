"""How `serve` starts, or refuses to. The tests of faults run it for longer."""

import os
import signal
import socket
import subprocess

import psycopg
import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.ops.embedded.account import accounts_for_root
from app.ops.embedded.folders import claim
from app.ops.embedded.postgres import postgres_program
from tests.processes import ANGRYANTS, assert_all_end, environment, free_port, start


@pytest.fixture
def as_ordinary_user(tmp_path):
    if os.geteuid() != 0:
        return ANGRYANTS
    account = accounts_for_root()[0]
    if not account.reaches(postgres_program("postgres"), tmp_path):
        pytest.skip("user namespaces are forbidden here")
    return (*account.prefix, *ANGRYANTS)


def test_an_ordinary_user_can_start_it_and_interrupt_the_start(tmp_path, as_ordinary_user):
    with start("serve", "--port", 0, "--data-dir", tmp_path, program=as_ordinary_user) as service:
        service.wait_for(lambda: service.child("valkey-server"))
        assert service.child("bin/postgres")
        assert_all_end(service, signal.SIGINT)


def test_an_outside_database_is_used_and_left_running(tmp_path, create_database):
    url = create_database()
    arguments = ["serve", "--port", 0, "--data-dir", tmp_path]
    with start(*arguments, env={"ANGRYANTS_DATABASE_URL": url}) as service:
        service.wait_for(lambda: service.child("app scheduler"))
        assert service.child("valkey-server")
        assert not service.child("bin/postgres")
        assert_all_end(service, signal.SIGTERM)
    with psycopg.connect(url) as connection:
        assert connection.execute("SELECT role FROM api_keys").fetchall() == [("admin",)]


def refusal(data_dir, port=0, env=None):
    arguments = ["serve", "--port", str(port), "--data-dir", str(data_dir)]
    result = CliRunner().invoke(main, arguments, env=env, catch_exceptions=False)
    return result.exit_code, result.stderr


def test_it_refuses_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, message = refusal(tmp_path, port)
    assert status == 2
    assert f"port {port} on 127.0.0.1 is in use" in message


def test_it_refuses_a_folder_in_use(tmp_path):
    with claim(tmp_path, "serve"):
        status, message = refusal(tmp_path)
    assert status == 2
    assert f"{tmp_path} is in use by process {os.getpid()}" in message


def test_it_refuses_a_folder_that_it_cannot_write_to(tmp_path, as_ordinary_user):
    tmp_path.chmod(0o500)
    command = [*as_ordinary_user, "serve", "--port", "0", "--data-dir", tmp_path]
    result = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert (result.returncode, "Traceback" in result.stderr) == (2, False)
    assert f"{tmp_path}: Permission denied" in result.stderr


def test_it_refuses_a_broker_that_does_not_answer(tmp_path):
    url = f"redis://:hunter2@127.0.0.1:{free_port()}/0"
    status, message = refusal(tmp_path, env={"ANGRYANTS_BROKER_URL": url})
    assert status == 1
    assert "cannot connect to ANGRYANTS_BROKER_URL" in message
    assert "hunter2" not in message
