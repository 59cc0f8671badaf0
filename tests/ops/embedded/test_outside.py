import pytest

from app.errors import InvalidInput, Unavailable
from app.ops.embedded.outside import check_broker, check_database, hide_password
from tests.processes import free_port


@pytest.mark.parametrize(
    ("check", "url", "cause"),
    [
        (check_database, "postgresql://ant:hunter2@127.0.0.1:{port}/db", "refused"),
        (check_database, "postgresql+psycopg://ant:hunter2@127.0.0.1:{port}/db", "refused"),
        (check_database, "postgresql://ant:hunter2%zz@127.0.0.1:{port}/db", "percent-encoded"),
        (check_database, "postgresql://ant:hunter2@[::1", "IPv6"),
        (check_broker, "redis://:hunter2@127.0.0.1:{port}/0", "refused"),
        (check_broker, "redis://:hunter2/x@127.0.0.1:{port}/0", "Port"),
    ],
)
def test_a_wrong_url_is_explained_without_its_password(check, url, cause):
    with pytest.raises(Unavailable, match=f"ANGRYANTS_.*_URL: .*{cause}") as caught:
        check(url.format(port=free_port()))
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize("check", [check_database, check_broker])
def test_another_kind_of_url_is_refused(check):
    with pytest.raises(InvalidInput, match="must begin with"):
        check("sqlite:///ants.db")


def test_the_pieces_of_a_badly_escaped_password_are_hidden():
    url = "postgresql://ant:Top@Secret@db/ants?password=a%20b"
    assert hide_password("no host 'secret@db' for a b", url) == "no host '***@db' for ***"
