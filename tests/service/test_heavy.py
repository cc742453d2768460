import subprocess
import sys

import pytest


@pytest.mark.slow
def test_the_template_loads_no_web_framework():
    code = "import sys, pairwise_service.template; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert {"numba", "pairwise_service.heavy"} <= loaded
    assert not {"fastapi", "uvicorn", "matplotlib"} & loaded
