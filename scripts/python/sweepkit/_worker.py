"""Serves a function on the pipes that sweep would have given to a child process."""

from __future__ import annotations

import os
import pickle
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING, Any, BinaryIO

from ._errors import Error, WorkerTraceback
from ._wire import Channel, Gone

if TYPE_CHECKING:
    from typing import TypeAlias

    Server: TypeAlias = "Callable[[Channel], None]"
    Catch: TypeAlias = "type[Exception] | tuple[type[Exception], ...]"


class _WorkerChannel(Channel):
    """A channel that is quiet if sweep has gone, and sends nothing after Ctrl-C."""

    interrupted = False

    def send(self, line: bytes, *, flush: bool = True) -> None:
        if self.interrupted:  # the function has caught it, so its value may be that of half a run
            raise KeyboardInterrupt
        try:
            super().send(line, flush=flush)
        except BrokenPipeError:
            raise Gone from None


@dataclass
class Worker:
    """What sweep takes for one child process."""

    server: Server
    catch: Catch
    """The exceptions that fail one call. Any other ends the command."""
    request: dict[str, Any]
    stdin: int
    stdout: int
    stderr: int
    status: int
    """The pipe that takes an exit status."""

    def serve_here(self) -> None:
        """Serve in this process, until sweep has no more work. The caller then calls close."""
        self._exit(self._serve())

    def serve_in_fork(self, unwanted: int, fail: Callable[[BaseException], None]) -> threading.Thread:
        """Serve in a copy of this process, which closes the unwanted descriptor.

        The thread that is returned waits for the copy, and gives its exception to fail.
        """
        failure = tempfile.TemporaryFile()
        _flush_prints()
        pid = os.fork()
        if pid == 0:
            status = 1
            try:
                os.close(unwanted)
                status = self._be_fork(failure)
            finally:
                os._exit(status)
        self._close_streams()
        waiter = threading.Thread(target=self._wait, args=(pid, failure, fail), daemon=True)
        waiter.start()
        return waiter

    def close(self) -> None:
        """Close the pipes."""
        self._close_streams()
        os.close(self.status)

    def _close_streams(self) -> None:
        for descriptor in (self.stdin, self.stdout, self.stderr):
            os.close(descriptor)

    def _exit(self, status: int) -> None:
        with suppress(BrokenPipeError):  # sweep has stopped waiting
            os.write(self.status, b"%d\n" % status)

    def _serve(self) -> int:
        """Return the exit status that a child would have."""
        with open(self.stdin, "rb", closefd=False) as reader, _writer(self.stdout) as writer:
            channel = _WorkerChannel(reader, writer)
            try:
                with _noting_interrupts(channel):
                    self.server(channel)
            except Gone:
                pass
            except self.catch:
                os.write(self.stderr, traceback.format_exc().encode(errors="replace"))
                return 1
        return 0

    def _be_fork(self, failure: IO[bytes]) -> int:
        os.setpgid(0, self.request["group"])  # sweep kills that group, however it ends itself
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        try:
            self._adapt_fork()
            return self._serve()
        except BaseException as error:
            failure.write(_pickled(error))
            failure.flush()
            return 1
        finally:
            _flush_prints()

    def _adapt_fork(self) -> None:
        """Give this process what a command would have had from its start."""
        variables = dict(variable.split("=", 1) for variable in self.request["env"])
        os.environ.update(variables)
        if variables.get("OMP_NUM_THREADS") == "1" and "numpy" in sys.modules:  # it has read that variable already
            with suppress(ImportError):
                __import__("threadpoolctl").threadpool_limits(1)
        if "numpy.random" in sys.modules:  # or all workers would draw the same noise
            sys.modules["numpy.random"].seed()
        if self.request["log"]:
            os.dup2(self.stderr, 1)
            os.dup2(self.stderr, 2)
            sys.stdout = sys.stderr = open(2, "w", buffering=1, closefd=False)
        elif hasattr(sys.stdout, "reconfigure"):  # whole lines, so that workers do not mix theirs and a kill loses none
            sys.stdout.reconfigure(line_buffering=True, write_through=False)

    def _wait(self, pid: int, failure: IO[bytes], fail: Callable[[BaseException], None]) -> None:
        _, state = os.waitpid(pid, 0)
        with failure:
            failure.seek(0)
            pickled = failure.read()
        if pickled:
            fail(_unpickled(pickled))
        else:
            self._exit(os.WEXITSTATUS(state) if os.WIFEXITED(state) else 128 + os.WTERMSIG(state))  # as a shell has it
        os.close(self.status)


@contextmanager
def _writer(descriptor: int) -> Iterator[BinaryIO]:
    writer = open(descriptor, "wb", closefd=False)
    try:
        yield writer
    finally:
        with suppress(BrokenPipeError):
            writer.close()


@contextmanager
def _noting_interrupts(channel: _WorkerChannel) -> Iterator[None]:
    """Tell a channel of Ctrl-C, which training loops often catch."""
    usual = signal.getsignal(signal.SIGINT)
    if usual is not signal.default_int_handler or threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupt(*_: object) -> None:
        channel.interrupted = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _flush_prints() -> None:
    sys.stdout.flush()
    sys.stderr.flush()


def _pickled(error: BaseException) -> bytes:
    """Return the exception that is being handled, with its traceback. Some cannot be pickled, or not unpickled."""
    text = traceback.format_exc()
    try:
        pickled = pickle.dumps((error, text))
        pickle.loads(pickled)
    except Exception:
        pickled = pickle.dumps((Error(f"{type(error).__name__}: {error}"), text))
    return pickled


def _unpickled(pickled: bytes) -> BaseException:
    error: BaseException
    error, text = pickle.loads(pickled)
    error.__cause__ = WorkerTraceback("\n" + text.rstrip())
    return error
