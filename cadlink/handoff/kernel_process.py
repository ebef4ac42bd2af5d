"""The CAD kernel in a second process. It loads and makes solids while this one does the rest."""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

from cadlink.errors import CadlinkError
from cadlink.processes import own_output, python_running

T = TypeVar("T")
_in_use: ContextVar["KernelProcess | None"] = ContextVar("kernel process", default=None)


class Lost(Exception):
    """The process gave no answer. The work can still be done without it."""


class KernelProcess:
    def __init__(self) -> None:
        self._talker = ThreadPoolExecutor(1)
        self._process: subprocess.Popen[bytes] | None = None
        with contextlib.suppress(OSError):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            self._process = python_running(__name__, "_serve", **pipes)

    def _ask(self, request: bytes) -> Any:
        if not (self._process and self._process.stdin and self._process.stdout):
            raise Lost
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise Lost from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._talker.submit(self._ask, pickle.dumps((function, arguments)))

    @contextlib.contextmanager
    def in_use(self) -> Iterator[None]:
        """By the packages that are written meanwhile."""
        token = _in_use.set(self)
        try:
            yield
        finally:
            _in_use.reset(token)

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        self._talker.shutdown(wait=False)


def begun(function: Callable[..., T], *arguments: Any, **own: Any) -> Callable[[], T]:
    """Begin some work in the process that is in use, and give a way to wait for its result.

    With no such process it is done here and now, with the further arguments `own`.
    """
    if not (process := _in_use.get()):
        done = function(*arguments, **own)
        return lambda: done
    pending = process.submit(function, *arguments)

    @cache
    def result() -> T:
        try:
            return pending.result()
        except Lost:
            return function(*arguments, **own)

    return result


@contextlib.contextmanager
def kernel_beside() -> Iterator[None]:
    """Unless this process has the kernel already, or there is no core for another."""
    if "cadquery" in sys.modules or os.cpu_count() == 1:
        yield
        return
    with contextlib.closing(KernelProcess()) as process, process.in_use():
        yield


def _serve() -> None:
    answers = own_output()
    with contextlib.suppress(ImportError):  # the work says so, in plain words
        import cadlink.handoff.step  # noqa: F401
    with contextlib.suppress(
        EOFError, OSError, pickle.UnpicklingError
    ):  # the first process is gone
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            try:
                answer = function(*arguments)
            except (CadlinkError, OSError) as error:
                answer = error
            except Exception:  # it is done again, where its traceback is of use
                answer = Lost()
            answers.write(pickle.dumps(answer))
            answers.flush()
    os._exit(0)
