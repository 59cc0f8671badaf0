import pytest

from tests.services.campaigns.scores.table import Table


@pytest.fixture
def table(api):
    return Table(api)
