import subprocess
import sys

import pytest


@pytest.mark.slow
def test_a_copy_that_is_stopped_as_it_starts_ends():
    code = """if True:
        import time
        from pairwise_service.forking import Forked
        for _ in range(10):
            copy = Forked("heavy", time.sleep, 30)
            copy.terminate()
            print(copy.wait(20))
            copy.kill()
    """
    codes = subprocess.check_output([sys.executable, "-c", code], text=True, timeout=240).split()
    assert codes == ["-15"] * 10


@pytest.mark.slow
def test_the_template_loads_no_web_framework():
    code = "import sys, pairwise_service.template; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert {"numba", "pairwise_service.heavy"} <= loaded
    assert not {"fastapi", "uvicorn", "matplotlib"} & loaded
