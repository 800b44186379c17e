"""A podman of the tests' own: its storage, its network namespace, and stand-ins for base images.

No registry is used. KEELWATCH_TEST_CACHE may name a folder that keeps Debian between runs.
"""

import ctypes
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import pytest

from keelwatch_runtime.server import find_server
from tests.support.needs import program

CHECKOUT = Path(__file__).parents[2]
PROJECT = "keelwatch-demo-tanker"
SETTINGS = '[images]\nnats = "stand-in-nats:1"\nprometheus = "stand-in-prometheus:1"\n'
HOST_ADDRESS = "192.0.2.1"  # on the namespace's loopback, where containers can reach it
_CLONE_NEWNET = 0x40000000
_ENGINE = """
[containers]
default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]
[network]
network_backend = "netavark"
network_config_dir = "{home}/networks"
[engine]
runtime = "runc"
cgroup_manager = "cgroupfs"
events_logger = "none"
tmp_dir = "{home}/tmp"
"""
_STORAGE = '[storage]\ndriver = "overlay"\ngraphroot = "{home}/graph"\nrunroot = "{home}/run"\n'
_WGET = "RUN ln -s busybox /usr/bin/wget\n"


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command}: {done.stdout[-2000:]}{done.stderr[-2000:]}"
    return done.stdout


def need_root():
    if os.geteuid():
        pytest.skip("needs root, for mounts and namespaces of its own")


def podman(*arguments):
    return run("podman", *arguments)


class Installed:
    """The `keelwatch` of the wheel that the image is built from, run outside the checkout."""

    def __init__(self, home):
        self.home = home

    def __call__(self, *arguments, status=0, typed=None):
        done = subprocess.run(
            [self.home / "site/bin/keelwatch", *map(str, arguments)],
            cwd=self.home,
            input=typed,
            env=os.environ | {"PYTHONPATH": str(self.home / "site"), "COLUMNS": "200"},
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stdout + done.stderr
        return json.loads(done.stdout) if "--json" in arguments else done.stdout + done.stderr


@contextmanager
def own_podman():
    """Builds the image. Within the block this process has loopback and no other network."""
    need_root()
    for name in ("podman", "podman-compose", "runc", "debootstrap", "prometheus", "ip"):
        program(name)
    home = Path(tempfile.mkdtemp(prefix="kw-"))  # short, as sockets' paths must be
    variables = {"KEELWATCH_ENGINE": "podman"}
    for name, text in (("CONTAINERS_CONF", _ENGINE), ("CONTAINERS_STORAGE_CONF", _STORAGE)):
        (home / name).write_text(text.format(home=home))
        variables[name] = str(home / name)
    try:
        with ThreadPoolExecutor() as pool:
            debian = pool.submit(_debian, Path(os.environ.get("KEELWATCH_TEST_CACHE", home)))
            _wheels(home)
        with patch.dict(os.environ, variables), _own_network():
            try:
                _stand_ins(home, debian.result())
                keelwatch = Installed(home)
                keelwatch("deploy", "build", home / "wheels", "--base", "stand-in-python:1")
                yield keelwatch
            finally:
                podman("rm", "--all", "--force", "--time", "0")
    finally:
        _remove(home)


def _remove(home):
    """Podman tidies up in the background, and mounts its store again to do so."""
    for _ in range(30):
        for line in reversed(Path("/proc/self/mounts").read_text().splitlines()):
            if Path(mounted := line.split()[1]).is_relative_to(home):
                run("umount", "--lazy", mounted)
        with suppress(OSError):
            return shutil.rmtree(home)
        time.sleep(1)
    return shutil.rmtree(home)


@contextmanager
def _own_network():
    libc = ctypes.CDLL(None, use_errno=True)
    with Path("/proc/thread-self/ns/net").open() as usual:
        if libc.unshare(_CLONE_NEWNET):
            pytest.skip(f"needs a network namespace: {os.strerror(ctypes.get_errno())}")
        try:
            run("ip", "link", "set", "lo", "up")
            run("ip", "address", "add", f"{HOST_ADDRESS}/32", "dev", "lo")
            yield
        finally:
            assert libc.setns(usual.fileno(), _CLONE_NEWNET) == 0


def _debian(cache):
    """A tar of this computer's Debian release with Python, from the mirror that apt uses."""
    if not (tar := cache / "debian.tar").exists():
        listed = run("apt-get", "indextargets", "--format", "$(LABEL) $(RELEASE) $(REPO_URI)")
        release = run("sh", "-c", ". /etc/os-release; echo $VERSION_CODENAME").strip()
        mirrors = [line.split()[2] for line in listed.splitlines() if f"Debian {release} " in line]
        if not mirrors:
            pytest.skip("needs Debian, and 'apt-get update'")
        with tempfile.TemporaryDirectory(dir=cache) as tree:
            options = ["--variant=minbase", "--include=python3-venv,busybox"]
            run("debootstrap", *options, release, tree, mirrors[0])
            unused = ["./var/cache/apt", "./var/lib/apt", "./usr/share/doc", "./usr/share/locale"]
            run("tar", "-cf", tar, "-C", tree, *(f"--exclude={each}" for each in unused), ".")
    return tar


def _wheels(home):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    pinned = ["--no-build-isolation", "--constraint", CHECKOUT / "requirements.txt"]
    run(*pip, "wheel", *pinned, "--wheel-dir", home / "wheels", CHECKOUT)
    (own,) = home.glob("wheels/keelwatch-*.whl")
    run(*pip, "install", "--no-index", "--no-deps", "--target", home / "site", own)


def _stand_ins(home, debian):
    podman(
        "import",
        "--change",
        "ENV PATH=/usr/local/bin:/usr/sbin:/usr/bin",
        debian,
        "stand-in-python:1",
    )
    for name, binary, entry in (
        ("nats", find_server(), ""),
        ("prometheus", program("prometheus"), 'ENTRYPOINT ["prometheus"]\n'),
    ):
        (context := home / name).mkdir()
        copied = Path(shutil.copy(binary, context)).name
        steps = f"FROM stand-in-python:1\nCOPY {copied} /usr/local/bin/\n{_WGET}{entry}"
        (context / "Containerfile").write_text(steps)
        podman("build", "--network", "none", "--tag", f"stand-in-{name}:1", context)


def inspect(*containers):
    return json.loads(podman("container", "inspect", *containers))


def pids(names):
    """Of the demo's containers, as this computer numbers them."""
    return [each["State"]["Pid"] for each in inspect(*(f"{PROJECT}-{name}" for name in names))]


@contextmanager
def demo_in_containers(keelwatch, folder, settings="", ship="demo-tanker"):
    """The demo tanker, started from its compose file. Grafana has no stand-in."""
    folder.mkdir()
    (folder / "deploy.toml").write_text(settings + SETTINGS)
    keelwatch("deploy", "generate", ship, folder, "--demo", "topping-off")
    try:
        keelwatch("deploy", "start", folder, "--without", "grafana")
        yield
    except BaseException:
        for name in podman("ps", "--all", "--format", "{{.Names}}").split():
            log = subprocess.run(["podman", "logs", "--tail", "12", name], capture_output=True)
            print(name, (log.stdout + log.stderr).decode(), sep="\n")
        raise
    finally:
        podman("rm", "--all", "--force", "--time", "0")
        podman("volume", "rm", "--all")
