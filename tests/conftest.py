import pytest
from hypothesis import settings

from tests.matrices import ROOT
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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that start a server, a worker or a browser are slow, whether marked or not."""
    for item in items:
        in_folder = {"runtime", "worker", "page"} & set(item.path.relative_to(ROOT).parts)
        if in_folder or "service" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)
