"""The container files' commands and environment, run as plain processes from a built wheel."""

import json
import re
import subprocess
import sys
import sysconfig
from contextlib import ExitStack

import pytest
import yaml

from tests.matrices import ROOT
from tests.processes import Program, RedisServer, Service, environment, free_port, require

DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", "").rpartition("\nFROM ")[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@pytest.fixture
def image(tmp_path, monkeypatch):
    """A virtual environment outside the checkout, under the image's variables."""
    pip = [sys.executable, "-m", "pip", "--quiet"]
    venv = tmp_path / "venv"
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "--python", venv, "install", "--no-deps", wheel], check=True)
    # The locked dependencies are borrowed. The link to the checkout is not followed from here.
    (packages,) = venv.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    variables = dict(re.findall(r"(\w+)=(\S+)", re.search(r"\nENV (.*)", DOCKERFILE)[1]))
    for name in ("NUMBA_CACHE_DIR", "NUMBA_CPU_NAME"):
        monkeypatch.setenv(name, variables[name].replace("/home/pairwise", str(tmp_path)))
    monkeypatch.chdir(tmp_path)
    return lambda command: [str(venv / "bin" / command[0]), *command[1:]]


def settings_of(name, redis):
    """As compose would pass them, with no variable of the user's set."""
    given = SERVICES[name]["environment"]
    return {
        key.removeprefix("PAIRWISE_").lower(): re.sub(r"\$\{\w+:-\}", "", value).replace(
            "redis://redis:6379", redis.url
        )
        for key, value in given.items()
    }


def test_the_image_declares_its_data_folder():
    assert f"\nVOLUME {re.search('PAIRWISE_DATA_DIR=([^ ]+)', DOCKERFILE)[1]}\n" in DOCKERFILE


def test_the_compose_topology(image, tmp_path):
    assert "ports" not in SERVICES["redis"]
    server = [require("redis-server"), *SERVICES["redis"]["command"][1:]]
    build_step = ["python", "-c", re.search(r'python -c "(.*kernels.*)"', DOCKERFILE)[1]]
    assert "Compiling" in subprocess.run(image(build_step), capture_output=True, text=True).stderr

    with ExitStack() as stack:
        redis = stack.enter_context(RedisServer(tmp_path, server))
        api = Service(tmp_path, image(SERVICES["api"]["command"]), **settings_of("api", redis))
        stack.enter_context(api)
        assert api.children("worker") == []
        workers = stack.enter_context(ExitStack())
        for _ in range(SERVICES["worker"]["deploy"]["replicas"]):
            env = environment(**settings_of("worker", redis))
            workers.enter_context(Program(image(SERVICES["worker"]["command"]), api.log, env))
        api.wait_for_workers(2)
        assert api.result({"kind": "robustness", "matrices": 100})["evaluated"] == 48_000
        assert api.http.post("/indices", json={"matrix": [[1, 3], [None, 1]]}).is_success
        assert api.http.get("/page/main.js").is_success
        assert "Compiling" not in api.log.read_text()

        check = image(json.loads(re.search(r"HEALTHCHECK .* CMD (.*)", DOCKERFILE)[1]))
        proxied = api.env | {"http_proxy": f"http://127.0.0.1:{free_port()}", "no_proxy": ""}
        assert subprocess.run(check, env=proxied).returncode == 0
        worker_check = image(SERVICES["worker"]["healthcheck"]["test"][1:])
        assert subprocess.run(worker_check, env=env).returncode == 0
        workers.close()
        assert subprocess.run(worker_check, env=env, capture_output=True).returncode == 1
    assert subprocess.run(check, env=api.env, capture_output=True).returncode == 1
