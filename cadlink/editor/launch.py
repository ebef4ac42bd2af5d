"""Start the editor's server on this machine alone, and stop it again."""

import contextlib
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable

from cadlink.editor.worker_link import WorkerLink
from cadlink.errors import OutputError

_HOST = "127.0.0.1"


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise OutputError(f"port {port}: {cause}; choose another, or leave --port out") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(
    source: str | None, port: int, browse: bool, announce: Callable[[str, list[str]], None]
) -> None:
    """Until Ctrl-C. `announce` gets the address, and notes on the file."""
    with _listening(port) as listener, contextlib.closing(WorkerLink()) as checker:
        checker.start()  # it loads while this process does
        import uvicorn

        from cadlink.editor import opening, quick, server
        from cadlink.editor.guard import Guard

        document, notes = opening.from_command_line(source) if source else (None, [])
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        editor = server.Editor(document, checker)
        settings = uvicorn.Config(
            Guard(editor.app(token), token, port),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_keep_alive=120,
            timeout_graceful_shutdown=1,
        )
        announce(address := f"http://{_HOST}:{port}/?token={token}", notes)
        # A little later, so that the first verdict has the cores to itself.
        background = [threading.Timer(3, quick.warm_up)]
        background += [threading.Timer(0, webbrowser.open, [address])] if browse else []
        for thread in background:
            thread.daemon = True
            thread.start()
        with contextlib.closing(editor.builder), contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(settings).run([listener])
