from contextlib import ExitStack

import pytest

from tests.support.processes import Service, shadow_packages
from tests.support.releases import office

__all__ = ["office"]


class Cluster:
    """`dask scheduler` and `dask worker`, started in a folder whose modules have our packages' names."""

    def __init__(self, folder, stack):
        self._folder, self._stack = folder, stack
        shadow_packages(folder)
        self.scheduler = self._start("scheduler", "--port", 0)
        self.address = self.scheduler.said("Scheduler at:")

    def add_worker(self):
        worker = self._start("worker", self.address, "--nthreads", 1, "--no-nanny")
        worker.said("Registered to:")
        return worker

    def _start(self, *arguments):
        options = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        variables = {"PREFECT_HOME": self._folder / "prefect", "DASK_TEMPORARY_DIRECTORY": self._folder}
        return self._stack.enter_context(Service(self._folder, "dask", *arguments, *options, **variables))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        made = Cluster(tmp_path_factory.mktemp("cluster"), stack)
        made.workers = [made.add_worker(), made.add_worker()]
        yield made


@pytest.fixture
def empty_cluster(tmp_path):
    with ExitStack() as stack:
        yield Cluster(tmp_path / "cluster", stack)
