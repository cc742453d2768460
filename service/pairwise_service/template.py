"""The program of the template process: see `forking`. Nothing else may import it."""

import gc
import os
import signal
from importlib import import_module

from pairwise_worker.lifeline import die_with_parent, name_process

die_with_parent(os.getppid())
name_process("pairwise-forks")
# A signal to the whole group must not end it, and with it the copies that are still draining.
# SIGTERM is blocked and not ignored, so that a copy which gets it while starting does not lose it.
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
signal.signal(signal.SIGINT, signal.SIG_IGN)

gc.set_threshold(20_000)
# By name, because only now may the slow loading begin.
loading = import_module("pairwise_worker.loading")
loading.load_core()
loading.build_job_schemas()
loading.build_request_schemas()
for module in ("pairwise_worker.worker", "pairwise_service.heavy", "pairwise_service.cli"):
    import_module(module)
# A collection writes to every object that it visits, and so would unshare their memory.
gc.freeze()
