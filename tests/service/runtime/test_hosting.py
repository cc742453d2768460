"""Behind nginx under a path prefix, on a read-only file system, and with odd environments."""

import re
import shlex
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin

import httpx
import pytest

from tests.matrices import ROOT
from tests.processes import (
    PAIRWISE,
    Program,
    Service,
    free_port,
    require,
    run_command,
    wait_for,
)

KEY = {"Authorization": "Bearer key"}
JOB = {"kind": "robustness", "size": 4, "matrices": 1}
NGINX = """
daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off;
    {scratch}
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""


@pytest.fixture(scope="module")
def prefixed(tmp_path_factory):
    settings = {"root_path": "/ahp", "api_keys": "key", "api_key": "a slip"}
    with Service(tmp_path_factory.mktemp("prefix"), workers=0, **settings) as running:
        yield running


@pytest.fixture(params=["strips the prefix", "passes it on"])
def proxy(request, prefixed, tmp_path):
    """nginx, set up as the manual says."""
    location = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.S)[1]
    target = prefixed.url + "/" * (request.param == "strips the prefix")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    port = free_port()
    (tmp_path / "nginx.conf").write_text(
        NGINX.format(
            folder=tmp_path,
            port=port,
            scratch=" ".join(f"{kind}_temp_path {tmp_path / kind};" for kind in kinds),
            location=location.replace("http://127.0.0.1:8000/", target),
        )
    )
    command = [require("nginx", "/usr/sbin/nginx"), "-e", "stderr", "-c", tmp_path / "nginx.conf"]
    with (
        Program(command, tmp_path / "nginx.log"),
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=60) as http,
    ):
        wait_for(lambda: http.get("/ahp/health").is_success, 10)
        yield http


def test_behind_a_prefix_with_keys(proxy):
    location = proxy.post("/ahp/jobs", json=JOB, headers=KEY).headers["Location"]
    assert location.startswith("/ahp/jobs/")
    assert proxy.get(location, headers=KEY).json()["status"] == "queued"
    for path in (location, "/ahp/indices", "/ahp/metrics", "/ahp/page/..%2Fmetrics"):
        assert proxy.get(path).status_code in (401, 404), path
    assert proxy.post(
        "/ahp/indices/file", content=b"1,3\n,1" + b"\n" * 2**21, headers=KEY
    ).is_success
    assert proxy.head("/ahp/health").is_success
    assert proxy.get("/ahp/jobs/", headers=KEY, follow_redirects=True).json()["jobs"]

    assert proxy.get("/ahp/openapi.json").json()["servers"][0]["url"].endswith("/ahp")
    for page in ("/ahp/", "/ahp/docs", "/ahp/redoc"):
        links = re.findall(r"""(?:src=|href=|url: |spec-url=)["']([^"'#]+)""", proxy.get(page).text)
        links = [urljoin(page, link) for link in links if not link.startswith(("data:", "http"))]
        assert len(links) >= 2
        assert [link for link in links if not proxy.get(link).is_success] == []


def test_the_page_is_checked_for_changes_on_every_visit(prefixed):
    for path in ("/", "/page/main.js"):
        assert prefixed.http.get(path).headers["cache-control"] == "no-cache"


def test_an_unknown_setting_is_logged(prefixed):
    (entry,) = prefixed.logged("PAIRWISE_API_KEY is not a setting")
    assert entry["level"] == "warning"


@pytest.mark.parametrize(
    "url",
    [
        "redis://:hunter2@127.0.0.1:port",
        "redis://:hunter2/x@127.0.0.1",
        "redis://[::1",
        "redis://:hunter2@127.0.0.1:1?socket_timeout=soon",
        "redis://:hunter2@127.0.0.1:1?no_such_option=1",
    ],
)
def test_a_bad_redis_url_is_refused_without_its_password(url):
    outcome = run_command("worker" if "option" in url else "serve", "--redis-url", url)
    assert outcome.returncode == 1
    assert outcome.stderr.startswith("Error: PAIRWISE_REDIS_URL: ")
    assert "hunter2" not in outcome.stderr


def test_on_a_read_only_file_system_in_kubernetes(tmp_path):
    """Only the data folder can be written to: there is not even a folder for temporary files."""
    unshare = [require("unshare"), "--map-root-user", "--mount"]
    if subprocess.run([*unshare, "true"]).returncode:
        pytest.skip("this machine allows no private mounts")
    data = tmp_path / "data"
    data.mkdir()
    places = [ROOT, Path(sys.prefix), Path.home(), tmp_path, "/tmp", "/var/tmp", "/dev/shm"]
    script = f"""
        mount --bind {shlex.quote(str(data))} {shlex.quote(str(data))}
        for place in {shlex.join(map(str, places))}; do
            mount -o remount,bind,ro "$(findmnt -n -o TARGET --target "$place" | tail -1)"
            test ! -w "$place"
        done
        port=$PAIRWISE_PORT
        PAIRWISE_PORT=tcp://192.0.2.1:80 exec {shlex.quote(PAIRWISE)} serve --port "$port"
    """
    with Service(tmp_path, [*unshare, "sh", "-ec", script], workers=1) as service:
        location = service.submit(JOB)
        assert service.ended(location)["status"] == "finished"
        assert service.http.get(f"{location}/plot.svg").is_success
        upload = {"file": b"1,3\n,1" + b" " * 2**21}
        assert service.http.post("/indices/file", files=upload).is_success
        assert {entry["level"] for entry in service.entries()} == {"info"}
