"""A new Galaxy on loopback, set up as docs/galaxy-admin.md describes, that needs no network."""

import json
import os
import secrets
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.request import urlopen

from bioblend.galaxy import GalaxyInstance

from .places import DATATYPE_LISTS, GALAXY_PACKAGE, JUNCTURA_BIN, SERVER, WRAPPERS

_USER = "tester@example.org"
PATIENCE = 900  # seconds, for the start and for any one test


@dataclass(frozen=True)
class Galaxy:
    url: str
    user: str  # an administrator
    password: str
    key: str

    def client(self) -> GalaxyInstance:
        return GalaxyInstance(self.url, self.key)


@contextmanager
def running_galaxy(folder: Path, has_datatypes: bool) -> Iterator[Galaxy]:
    """`folder` is made for its database, datasets and logs."""
    folder.mkdir()
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    url, first_key = f"http://{address}", secrets.token_hex()
    config = folder / "galaxy.yml"
    settings = _settings(folder, url, first_key, has_datatypes)
    config.write_text(json.dumps({"galaxy": settings}, indent=2, default=str))
    with ExitStack() as stack:
        launcher = str(Path(__file__).with_name("web.py"))
        web = stack.enter_context(
            _daemon("web", [str(SERVER / "bin" / "python"), "-P", launcher, "-b", address], config)
        )
        # The worker handles uploads and metadata. It needs the database, which the server makes long before it answers.
        log = folder / "web.log"
        _wait_until(lambda: "Galaxy app startup finished" in log.read_text(), web, log)
        queues = "celery,galaxy.internal,galaxy.external"
        worker = ["celery", "--app", "galaxy.celery", "worker", "--pool", "threads", "--concurrency", "2"]
        stack.enter_context(_daemon("worker", [*worker, "--queues", queues], config))
        _wait_until(lambda: urlopen(f"{url}/api/version", timeout=10).status == 200, web, log)
        users, password = GalaxyInstance(url, first_key).users, secrets.token_hex(8)
        user = users.create_local_user("tester", _USER, password)
        galaxy = Galaxy(url, _USER, password, users.create_user_apikey(user["id"]))
        assert ("junctura_graph" in galaxy.client().datatypes.get_datatypes()) == has_datatypes
        _wait_for_worker(galaxy.client())
        yield galaxy


def _settings(folder: Path, url: str, first_key: str, has_datatypes: bool) -> dict[str, Any]:
    uploads, no_sheds, allowed = folder / "upload_tool.xml", folder / "tool_sheds.xml", folder / "allowlist.txt"
    uploads.write_text(
        f'<toolbox tool_path="{GALAXY_PACKAGE}/tools/bundled"><tool file="data_source/upload.xml"/></toolbox>'
    )
    no_sheds.write_text("<tool_sheds/>")
    allowed.write_text("junctura_call\njunctura_report_calls\n")
    job_environment = [
        {"name": "PATH", "value": f"{JUNCTURA_BIN}:$PATH"},
        {"name": "GALAXY_MEMORY_MB", "value": "1024"},
    ]
    # SQLite has one writer at a time, and by default the others give up after five seconds.
    waiting = f"isolation_level=IMMEDIATE&timeout={PATIENCE}"
    return {
        "data_dir": folder / "data",
        "database_connection": f"sqlite:///{folder}/galaxy.sqlite?{waiting}",
        "amqp_internal_connection": f"sqlalchemy+sqlite:///{folder}/queue.sqlite?{waiting}",
        "tool_config_file": f"{uploads},{WRAPPERS / 'tool_conf.xml'}",
        "datatypes_config_file": ",".join(map(str, DATATYPE_LISTS if has_datatypes else DATATYPE_LISTS[:1])),
        "tool_data_table_config_path": WRAPPERS / "tool_data_table_conf.xml.test",
        "sanitize_allowlist_file": allowed,
        "galaxy_infrastructure_url": url,
        "id_secret": secrets.token_hex(16),
        "bootstrap_admin_api_key": first_key,
        "admin_users": _USER,
        "log_level": "INFO",
        "enable_celery_tasks": True,
        "metadata_strategy": "directory_celery",
        "job_config": {
            "runners": {"local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": 4}},
            "execution": {"default": "local", "environments": {"local": {"runner": "local", "env": job_environment}}},
        },
        # Each of these would go online.
        "tool_sheds_config_file": no_sheds,
        "dependency_resolvers": [],
        "conda_auto_init": False,
        "conda_auto_install": False,
        "enable_mulled_containers": False,
        "involucro_auto_init": False,
        "enable_tool_shed_check": False,
        "tool_training_recommendations": False,
    }


@contextmanager
def _daemon(name: str, command: Sequence[str], config: Path) -> Iterator[subprocess.Popen[bytes]]:
    environment = os.environ | {
        "PATH": f"{SERVER / 'bin'}:{os.environ['PATH']}",
        "PYTHONPATH": str(WRAPPERS / "datatypes"),
        "GALAXY_CONFIG_FILE": str(config),
    }
    with config.with_name(f"{name}.log").open("w") as log:
        process = subprocess.Popen(
            command, cwd=config.parent, env=environment, stdout=log, stderr=log, start_new_session=True
        )
    try:
        yield process
    finally:
        # Nothing of its state is used again, so there is no need to wait for a clean shutdown.
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _wait_for_worker(client: GalaxyInstance) -> None:
    """Tests that were polling already would slow its start."""
    history = client.histories.create_history("First upload")["id"]
    target = {"destination": {"type": "hdas"}, "elements": [{"src": "pasted", "paste_content": "ready", "ext": "txt"}]}
    answer = client.make_post_request(f"{client.url}/tools/fetch", {"history_id": history, "targets": [target]})
    client.datasets.wait_for_dataset(answer["outputs"][0]["id"], maxwait=PATIENCE, interval=1)


def _wait_until(is_ready: Callable[[], bool], server: subprocess.Popen[bytes], log: Path) -> None:
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(OSError):
            if is_ready():
                return
        time.sleep(1)
    raise SystemExit(f"{log.read_text()[-4000:]}\nGalaxy did not start; its log ends as above")
