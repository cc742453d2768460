import pytest
from typer.testing import CliRunner

from pairwise_service import cli, logs


@pytest.fixture
def pairwise(monkeypatch, tmp_path):
    """Run a command in this process, in an empty folder."""
    monkeypatch.setattr(logs, "configure", lambda level: None)
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, **options):
        arguments = list(map(str, arguments))
        outcome = CliRunner().invoke(cli.app, arguments, catch_exceptions=False, **options)
        assert outcome.exit_code == status, outcome.output
        return outcome

    return run
