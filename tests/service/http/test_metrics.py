import os
import subprocess
import sys


def test_the_gauges_of_a_dead_api_process_are_not_summed(tmp_path):
    code = (
        "from pairwise_service.http import metrics; metrics.HEAVY_PROCESSES.set(3); "
        "print(metrics.render(None, 1).decode())"
    )
    env = os.environ | {"PROMETHEUS_MULTIPROC_DIR": str(tmp_path)}
    for _ in range(2):
        text = subprocess.check_output([sys.executable, "-c", code], env=env, text=True)
    assert "\npairwise_heavy_processes 3.0\n" in text
