"""Functions that stand for programs."""

from __future__ import annotations

import json
from collections.abc import Callable, Generator, Iterator, Mapping
from typing import Any

from ._wire import Channel, Gone


def serve_program(f: Callable[[dict[str, Any], int], Any], channel: Channel) -> None:
    """Do the runs that come through a channel. f returns its value, or yields one for each step."""
    while (run := channel.receive()) is not None:
        returned = f(run["params"], run["seed"])
        outcomes = returned if isinstance(returned, Iterator) else [returned]
        for outcome in outcomes:
            channel.send(_line(outcome, run["metric"]), flush=outcomes is returned or run["may_stop"])
            if run["may_stop"] and _told_to_stop(channel):
                break
        if isinstance(returned, Generator):
            returned.close()  # its `finally` clauses are a part of this run
        channel.send(b'{"op":"end"}\n')


def _told_to_stop(channel: Channel) -> bool:
    reply = channel.receive()
    if reply is None:
        raise Gone("sweep has gone")
    return bool(reply["stop"])


def _line(outcome: Any, metric: str) -> bytes:
    """Return the line that a program would print. Of a dict it holds the numbers."""
    named = outcome if isinstance(outcome, Mapping) else {metric: outcome}
    numbers = {str(name): float(value) for name, value in named.items() if _is_number(value)}
    if metric not in numbers:
        raise TypeError(f'the function must give a number, or a dict with one under "{metric}", and not {outcome!r:.80}')
    return json.dumps(numbers).encode() + b"\n"


def _is_number(value: Any) -> bool:
    return hasattr(value, "__float__") and not isinstance(value, str) and getattr(value, "ndim", 0) == 0
