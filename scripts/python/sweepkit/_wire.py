"""The lines between sweep and this process, and the arrays in them."""

from __future__ import annotations

import json
import os
import sys
from array import array
from binascii import a2b_base64, b2a_base64
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

PROTOCOL = 1
"""The version of the protocol that this module speaks."""


class Gone(SystemExit):
    """sweep has ended in the middle of a run."""


class Channel:
    """Messages to and from sweep."""

    def __init__(self, reader: BinaryIO, writer: BinaryIO) -> None:
        self._reader = reader
        self._writer = writer

    def receive(self) -> dict[str, Any] | None:
        """Return the next message, or None if sweep has no more."""
        line = self._reader.readline()
        if not line:
            return None
        message: dict[str, Any] = json.loads(line.decode())
        if message.get("protocol", PROTOCOL) != PROTOCOL:
            sys.exit(
                f"sweep speaks protocol {message['protocol']} and this sweepkit "
                f"speaks {PROTOCOL}; install the one that came with sweep"
            )
        return message

    def send(self, line: bytes, *, flush: bool = True) -> None:
        """Send a line. Without flush it goes with the next."""
        self._writer.write(line)
        if flush:
            self._writer.flush()


@contextmanager
def connect() -> Iterator[Channel]:
    """Take over stdin and stdout, so that no library or subprocess disturbs them."""
    if os.isatty(0):
        sys.exit("sweep starts this program: name it under `command:` in a grid")
    sys.stdout.flush()
    stdin, stdout = os.dup(0), os.dup(1)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    with open(stdin, "rb", 1 << 16) as reader, open(stdout, "wb", 1 << 16) as writer:
        yield Channel(reader, writer)


def pack(numbers: Any, width: int) -> bytes:
    """Return numbers, or rows of width numbers, as base64.

    A buffer of float64, such as a NumPy array, is not read number by number.
    """
    try:
        view = memoryview(numbers)
    except TypeError:
        view = None
    if view is not None and view.format == "d" and sys.byteorder == "little":
        if view.ndim > 1 and view.shape is not None:
            _check_row(view.shape[-1], width)
        return b2a_base64(view.tobytes(), newline=False)
    flat = array("d")
    for item in numbers.tolist() if hasattr(numbers, "tolist") else numbers:
        if isinstance(item, Iterable) and getattr(item, "ndim", 1) > 0:
            before = len(flat)
            flat.extend(iter(item))
            _check_row(len(flat) - before, width)
        else:
            flat.append(item)
    return pack_flat(flat)


def pack_flat(numbers: array[float]) -> bytes:
    """Return an array as base64. It may change the array."""
    if sys.byteorder == "big":
        numbers.byteswap()
    return b2a_base64(numbers, newline=False)


def _check_row(length: int, width: int) -> None:
    if length != width:
        raise ValueError(f"a row has {length} numbers, not {width}")


def unpack(value: str | list[list[float]]) -> array[float]:
    """Return base64, or a list of rows, as one flat array."""
    if not isinstance(value, str):
        return array("d", [number for row in value for number in row])
    numbers = array("d", a2b_base64(value))
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers
