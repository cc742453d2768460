import json
import selectors
import socket
import statistics
import time
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def seconds(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def side_by_side(*calls, rounds=5, least=0.1):
    """The median time of each call. They take turns, so that a slow moment hits all of them."""
    repeats = [max(int(least / seconds(call)), 1) for call in calls]
    times = [
        [
            seconds(lambda call=call, count=count: [call() and None for _ in range(count)]) / count
            for call, count in zip(calls, repeats, strict=True)
        ]
        for _ in range(rounds)
    ]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def duration(value):
    unit, size = ("s", 1) if value >= 1 else ("ms", 1e-3) if value >= 1e-3 else ("µs", 1e-6)
    return f"{float(f'{value / size:.3g}'):,g} {unit}"


def under(what, value, limit):
    return Row(what, duration(value), f"under {duration(limit)}", value < limit)


def faster(what, ours, theirs, factor):
    measured = f"{theirs / ours:,.0f}× ({duration(ours)} against {duration(theirs)})"
    return Row(what, measured, f"{factor:,}×", theirs / ours >= factor)


def peak_megabytes(process):
    """The most resident memory that a process has had. Linux only."""
    with open(f"/proc/{process.pid}/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def load(port, path, content, connections, span, headers=""):
    """Post over loopback for `span` seconds, and return each answer's latency.

    An HTTP library would cost more than the service does, and so hide the difference.
    """
    body = json.dumps(content).encode()
    head = f"POST {path} HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n"
    request = f"{head}{headers}Content-Length: {len(body)}\r\n\r\n".encode() + body
    latencies, deadline = [], time.perf_counter() + span
    with selectors.DefaultSelector() as selector:
        for _ in range(connections):
            link = socket.create_connection(("127.0.0.1", port))
            selector.register(link, selectors.EVENT_READ, [time.perf_counter(), b""])
            link.sendall(request)
        while selector.get_map():
            events = selector.select(30)
            assert events, "the service stopped answering"
            for key, _ in events:
                state = key.data
                state[1] += key.fileobj.recv(65536)
                start, _, answer = state[1].partition(b"\r\n\r\n")
                assert start.startswith(b"HTTP/1.1 200"), state[1]
                if len(answer) < int(start.split(b"content-length: ")[1].split()[0]):
                    continue
                now = time.perf_counter()
                latencies.append(now - state[0])
                state[:] = now, b""
                if now < deadline:
                    key.fileobj.sendall(request)
                else:
                    selector.unregister(key.fileobj).fileobj.close()
    return latencies
