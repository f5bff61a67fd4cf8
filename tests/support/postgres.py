"""A throwaway PostgreSQL, from the programs that are installed on the machine."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest


class Cluster:
    def __init__(self, url, run):
        self._url, self._run = url, run

    def start(self):
        self._run("pg_ctl", "--wait", "--log=log", "start")

    def crash(self):
        self._run("pg_ctl", "--wait", "--mode=immediate", "stop")

    def new_database(self, original_url=None):
        name = f"test_{secrets.token_hex(6)}"
        template = original_url.rpartition("/")[2] if original_url else "template1"
        with psycopg.connect(f"{self._url}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"{self._url}/{name}"


def find_program(name):
    """Debian and Ubuntu keep the server's programs off the path."""
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    return shutil.which(name, path=os.pathsep.join([*os.get_exec_path(), *map(str, folders)]))


@contextmanager
def running_cluster(*, fsync=False):
    if not find_program("initdb"):
        pytest.skip("PostgreSQL's initdb is not found, so PostgreSQL is not tested")
    with tempfile.TemporaryDirectory(prefix="vodohin-postgres-") as name:
        folder, password, port = Path(name), secrets.token_hex(8), free_port()
        (folder / "password").write_text(password)
        options = {"cwd": folder, "check": True, "stdout": subprocess.DEVNULL}
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            # PostgreSQL refuses to run as root.
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"

        def run(program, *arguments):
            subprocess.run([find_program(program), "-D", "data", *arguments], **options)

        run("initdb", "-Utest", "--pwfile=password", "-Amd5", "-EUTF8", "--no-locale", "--no-sync")
        with (folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"port = {port}\nlisten_addresses = '127.0.0.1'\n")
            settings.write(f"unix_socket_directories = ''\nfsync = {fsync}\n")
        cluster = Cluster(f"postgresql://test:{password}@127.0.0.1:{port}", run)
        cluster.start()
        try:
            yield cluster
        finally:
            cluster.crash()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
