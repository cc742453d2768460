import os
import subprocess
import sys

import pytest
from pydantic import ValidationError

from pairwise_service.settings import Settings, slips

# What Kubernetes sets beside Services named `pairwise` and `pairwise-redis`.
SERVICE_LINKS = {
    "PAIRWISE_PORT": "tcp://192.0.2.1:80",
    "PAIRWISE_PORT_80_TCP": "tcp://192.0.2.1:80",
    "PAIRWISE_PORT_80_TCP_ADDR": "192.0.2.1",
    "PAIRWISE_SERVICE_HOST": "192.0.2.1",
    "PAIRWISE_SERVICE_PORT": "80",
    "PAIRWISE_SERVICE_PORT_HTTP": "80",
    "PAIRWISE_REDIS_PORT": "tcp://192.0.2.2:6379",
    "PAIRWISE_REDIS_SERVICE_HOST": "192.0.2.2",
}


def settings_from(monkeypatch, variables):
    monkeypatch.setattr(os, "environ", variables)
    return Settings.from_environment()


def test_the_variables_of_kubernetes_are_no_settings_and_no_slips(monkeypatch):
    assert settings_from(monkeypatch, SERVICE_LINKS).port == 8000
    assert slips(SERVICE_LINKS) == []


def test_names_may_be_in_any_case_and_an_empty_value_is_none(monkeypatch):
    variables = {"pairwise_port": "9000", "PAIRWISE_API_KEYS": "", "PAIRWISE_MAX_JOB_WORK": "1e9"}
    settings = settings_from(monkeypatch, variables)
    assert (settings.port, settings.keys, settings.limits.max_job_work) == (9000, set(), 1e9)


def test_a_slip_is_named_without_its_value():
    assert slips({"PAIRWISE_API_KEY": "secret", "PAIRWISE_PORT": "1", "OTHER": "1"}) == [
        "PAIRWISE_API_KEY is not a setting, and is ignored. Did you mean PAIRWISE_API_KEYS?"
    ]


def test_keys_from_a_file_join_the_others_and_get_their_shares(tmp_path):
    (tmp_path / "keys").write_bytes(b"\xef\xbb\xbfone\r\n\r\n# the second team\r\n two , three")
    settings = Settings(api_keys="four,one", api_keys_file=tmp_path / "keys", max_store_bytes=400)
    assert settings.keys == {"one", "two", "three", "four"}
    assert (settings.job_share, settings.byte_share) == (25, 100)


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "cannot be read"), (b"# none\n", "no key"), (b"\xff", "UTF-8")]
)
def test_a_bad_key_file_never_leaves_the_service_open(tmp_path, content, cause):
    if content:
        (tmp_path / "keys").write_bytes(content)
    with pytest.raises(ValidationError, match=cause):
        Settings(api_keys_file=tmp_path / "keys")


@pytest.mark.parametrize(
    ("given", "root"), [("/", ""), ("ahp", "/ahp"), ("/tools/ahp-2/", "/tools/ahp-2")]
)
def test_a_root_path_is_tidied(given, root):
    assert Settings(root_path=given).root_path == root


@pytest.mark.parametrize("given", ["https://example.org/ahp", "//ahp", '/a"b'])
def test_a_root_path_is_only_a_path(given):
    with pytest.raises(ValidationError, match="such as /ahp"):
        Settings(root_path=given)


def test_settings_load_no_server():
    code = "import sys, pairwise_service.settings; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"fastapi", "redis", "numba", "asyncio"} & set(loaded)
