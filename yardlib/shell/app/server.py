"""Serve the page's notebook with Voilà, to this computer alone."""

import asyncio
import logging
import mimetypes
import os
import secrets
import signal
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from traitlets.config import Config
from voila.app import Voila

from yardlib import resources
from yardlib.catalogues import ENGLISH
from yardlib.errors import YardError
from yardlib.shell.app.gate import Gate, Refusal, ReportFile
from yardlib.shell.app.launch import LAUNCH_VARIABLE, MIB, SERVED_UPLOAD_BYTES, Launch
from yardlib.shell.app.session import LANGUAGE_HEADER
from yardlib.shell.scratch import temporary_folder
from yardlib.words import LANGUAGE_VARIABLE, language, text

_LOOPBACK = "127.0.0.1"
# A tab that closes ends its kernel. That of a browser that crashed is ended after this time.
_ABANDONED_SECONDS = 300
_KINDS = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
_KINDS |= {".json": "application/json", ".svg": "image/svg+xml", ".png": "image/png"}


def serve(launch: Launch, port: int, browser: bool, announce: Callable[[str], None]) -> None:
    """Serve until interrupted. Port 0 is any free one; `announce` is given the page's link."""
    try:
        sockets = bind_sockets(port, _LOOPBACK)
    except OSError as error:
        raise YardError(
            text("port {port} cannot be used ({cause})", port=port, cause=error.strerror)
        ) from None
    # The registry of Windows may call a script plain text, which a browser then will not run.
    for suffix, kind in _KINDS.items():
        mimetypes.add_type(kind, suffix)
    base = f"/{secrets.token_hex(8)}/"
    with temporary_folder() as scratch:
        launch = replace(launch, folder=str(Path.cwd()), address=f"{base}runs/", scratch=scratch)
        is_set = LANGUAGE_VARIABLE in os.environ or language() != ENGLISH
        launch = replace(launch, server=os.getpid(), follows_browser=not is_set)
        os.environ.update({LAUNCH_VARIABLE: launch.saved(), LANGUAGE_VARIABLE: language()})
        voila = _voila(base, scratch)
        with suppress(KeyboardInterrupt):
            asyncio.run(_listen(voila, launch, sockets, browser, announce))


def _voila(base: str, scratch: str) -> Voila:
    config = Config()
    # With no folders to search, "python3" can only mean this interpreter.
    config.KernelSpecManager.kernel_dirs = []
    config.MappingKernelManager.cull_idle_timeout = _ABANDONED_SECONDS
    config.MappingKernelManager.cull_interval = 30
    # A kernel that started anew would know nothing of the page.
    config.KernelManager.autorestart = False
    config.MappingKernelManager.transport_encryption = "auto"
    config.VoilaConfiguration.http_header_envs = [LANGUAGE_HEADER]
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.allow_theme_override = "NO"
    config.VoilaConfiguration.extension_allowlist = [
        "@jupyter-widgets/jupyterlab-manager",
        "@voila-dashboards/widgets-manager8",
    ]
    notebook = resources.bundled_folder() / "notebooks" / "app.ipynb"
    voila = Voila(config=config, notebook_path=str(notebook), base_url=base, config_file_paths=[])
    voila.connection_dir, voila.log_level = scratch, logging.ERROR
    voila.initialize([])
    voila.template_paths.insert(0, str(Path(__file__).parent / "assets"))
    return voila


async def _listen(
    voila: Voila, launch: Launch, sockets: list[Any], browser: bool, announce: Callable[[str], None]
) -> None:
    settings = voila.init_settings() | {"websocket_max_message_size": SERVED_UPLOAD_BYTES + 4 * MIB}
    # The gate checks each request's origin. Jupyter's check would refuse a closing tab's goodbye.
    settings["disable_check_xsrf"] = True
    gate = Gate(**settings, default_handler_class=Refusal, default_handler_args={"status": 404})
    *parts, (_, *page) = voila.init_handlers()
    needed = ("/api/", "/voila/static/", "/voila/templates/", "/voila/labextensions/")
    routes = [route for route in parts if any(word in route[0] for word in needed)]
    routes += [
        (f"{launch.address}(.*)", ReportFile, {"path": launch.runs}),
        (voila.base_url, *page),
    ]
    gate.add_handlers(".*", routes)
    gate.port = sockets[0].getsockname()[1]
    logging.getLogger("tornado.general").setLevel(logging.ERROR)
    server = HTTPServer(gate)
    server.add_sockets(sockets)
    ended = asyncio.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: ended.set())
    link = f"http://{_LOOPBACK}:{gate.port}{voila.base_url}?token="
    announce(link + gate.token)
    if browser:
        threading.Thread(target=webbrowser.open, args=[link + gate.ticket], daemon=True).start()
    try:
        # On Windows a signal does not wake a loop that waits for nothing else.
        while not ended.is_set():
            await asyncio.sleep(0.3)
    finally:
        server.stop()
        await voila.kernel_manager.shutdown_all(now=True)
