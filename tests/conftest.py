import pytest
from hypothesis import settings

from tests.processes import Service

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """`pairwise serve` as a new user runs it, with its embedded store and two workers."""
    with Service(tmp_path_factory.mktemp("service"), workers=2) as running:
        yield running


@pytest.fixture(scope="session")
def http(service):
    return service.http
