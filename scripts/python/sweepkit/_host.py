"""Runs a command of sweep, and serves it the functions of this process.

sweep's stdin is a socket. A thread listens there, so that progress shows while the
calling thread is in a user's function.
"""

from __future__ import annotations

import contextvars
import json
import os
import queue
import re
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from array import array
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _binary
from ._errors import Error, InputError
from ._progress import Progress
from ._wording import for_python
from ._worker import Worker

if TYPE_CHECKING:
    from ._worker import Catch, Server

_BAD_INPUT = 2  # an exit status of sweep
_INTERRUPTED = 128 + signal.SIGINT
_PIPES = 4  # that come with a request to start a function


@dataclass
class Outcome:
    """How a command ended."""

    status: int
    stdout: str
    stderr: str

    def error(self) -> Error:
        """Return the exception of a command that has failed."""
        message = for_python(re.sub(r"^sweep: ", "", self.stderr.strip()))
        kind = InputError if self.status == _BAD_INPUT else Error
        return kind(message or f"sweep ended with the status {self.status}")

    def checked(self) -> str:
        """Return what the command printed, or raise its error."""
        if self.status != 0:
            raise self.error()
        return self.stdout


@dataclass
class Command:
    """A command of sweep, with the functions that it may call."""

    words: list[str]
    flags: Mapping[str, Any]
    """The value of each flag: a list repeats it, and None or False leaves it out."""
    grid: str = ""
    """The text of the grid that words name, if that is no file."""
    servers: Mapping[str, Server] = field(default_factory=dict)
    in_process: bool = False
    """sweep will ask for one worker at a time, and need not kill it."""
    catch: Catch = ()
    on_iterate: Callable[[dict[str, Any]], None] | None = None
    libraries: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The versions of those that some of the servers use."""
    printed: str = ""
    """Its stdout, also if run has raised."""

    def arguments(self) -> list[str]:
        """Return the command line."""
        options = []
        for keyword, given in self.flags.items():
            flag = "--" + keyword.replace("_", "-")
            for value in given if isinstance(given, (list, tuple)) else [given]:
                if value is not None and value is not False:
                    options.append(flag if value is True else f"{flag}={value}")
        return [_binary.find(), self.words[0], "--hosted", *options, "--", *self.words[1:]]

    def run(self) -> Outcome:
        """Run the command to its end. Raise what a function raises, once sweep has stored its runs."""
        kinds = self.catch if isinstance(self.catch, tuple) else (self.catch,)
        if not all(isinstance(kind, type) and issubclass(kind, Exception) for kind in kinds):
            raise InputError(f"catch takes a class of exceptions or a tuple of them, and not {self.catch!r:.80}")
        ours, theirs = socket.socketpair()
        with ours, tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
            with theirs:
                environment = {"SWEEP_PYTHON": sys.executable, **os.environ}  # for the suites of this package
                process = subprocess.Popen(self.arguments(), stdin=theirs.fileno(), stdout=stdout, stderr=stderr, env=environment)
            try:
                _Session(self, ours, process).serve()
            finally:
                stdout.seek(0)
                self.printed = stdout.read().decode(errors="replace")
            stderr.seek(0)
            if process.returncode in (_INTERRUPTED, -signal.SIGINT):
                raise KeyboardInterrupt
            return Outcome(process.returncode, self.printed, stderr.read().decode(errors="replace"))


class _Session:
    """A command while it runs."""

    def __init__(self, command: Command, link: socket.socket, process: subprocess.Popen[bytes]) -> None:
        self._command = command
        self._link = link
        self._process = process
        self._progress = Progress()
        self._to_serve: queue.SimpleQueue[Worker | None] = queue.SimpleQueue()  # None comes last
        self._unclosed: list[Worker] = []
        self._waiters: list[threading.Thread] = []
        self._failures: list[BaseException] = []

    def serve(self) -> None:
        """Return when sweep and all workers have ended."""
        listener = threading.Thread(target=contextvars.copy_context().run, args=(self._listen,), daemon=True)
        listener.start()
        try:
            command = self._command
            self._send({"grid": command.grid, "iterates": command.on_iterate is not None, "libraries": command.libraries})
            while (worker := self._to_serve.get()) is not None:
                worker.serve_here()
                self._unclosed.remove(worker)
                worker.close()
            self._process.wait()
        except BaseException as error:
            if not isinstance(error, KeyboardInterrupt):  # after that, sweep's notes say what it has kept
                self._failures.append(error)
            self._hang_up()
            raise
        finally:
            self._wait_for(listener)
            for worker in self._unclosed:  # any sooner, and sweep would take that for a crash
                worker.close()
        if self._failures:
            raise self._failures[0]

    def _wait_for(self, listener: threading.Thread) -> None:
        try:
            self._process.wait()
        except KeyboardInterrupt:  # a second one
            self._process.kill()
            self._process.wait()
        listener.join()
        for waiter in self._waiters:
            waiter.join()
        self._progress.clear()

    def _send(self, message: dict[str, Any]) -> None:
        with suppress(ConnectionError):  # sweep has ended, and its stderr says why
            self._link.sendall(json.dumps(message).encode() + b"\n")

    def _hang_up(self) -> None:
        """Make sweep end as at Ctrl-C."""
        with suppress(OSError):
            self._link.shutdown(socket.SHUT_WR)

    def _fail(self, error: BaseException) -> None:
        """End the command for an exception in a fork. Wait, so that sweep does not take it for a crash."""
        self._failures.append(error)
        self._hang_up()
        self._process.wait()

    def _listen(self) -> None:
        descriptors: list[int] = []
        for event in _events(self._link, descriptors):
            try:
                self._handle(event, descriptors)
            except BaseException as error:
                self._failures.append(error)
                self._hang_up()
        self._to_serve.put(None)

    def _handle(self, event: dict[str, Any], descriptors: list[int]) -> None:
        command = self._command
        if event["event"] == "start":
            pipes = [descriptors.pop(0) for _ in range(_PIPES)]
            worker = Worker(command.servers[event["function"]], command.catch, event, *pipes)
            if command.in_process:
                self._unclosed.append(worker)
                self._to_serve.put(worker)
            else:
                # This thread has no pool of OpenMP, for which a fork would wait for ever.
                self._waiters.append(worker.serve_in_fork(self._link.fileno(), self._fail))
        elif self._failures:  # what follows from a failure would only hide it
            return
        elif event["event"] == "progress":
            self._progress.show(event)
        elif event["event"] == "note":
            self._progress.note(for_python(event["text"]))
        elif event["event"] == "iterate" and command.on_iterate is not None:
            command.on_iterate(event)
            self._send({})


def _events(link: socket.socket, descriptors: list[int]) -> Iterator[dict[str, Any]]:
    """Yield the messages on a socket, and append the descriptors that come with them to a list."""
    unread = b""
    room = socket.CMSG_SPACE(_PIPES * array("i").itemsize)
    with suppress(ConnectionResetError):  # sweep has ended before it read all
        while True:
            data, attachments, _, _ = link.recvmsg(1 << 16, room)
            if not data:
                return
            for _, _, packed in attachments:
                for descriptor in array("i", packed):
                    os.set_inheritable(descriptor, False)
                    descriptors.append(descriptor)
            *lines, unread = (unread + data).split(b"\n")
            yield from map(json.loads, lines)
