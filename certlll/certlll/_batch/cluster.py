"""Jobs on a Dask cluster. Dask itself moves the jobs of a lost worker to another."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from certlll_checkers.errors import InputError, quote
from certlll_checkers.options import option

from .._basics.feedback import warn
from .._basics.outcomes import ExitCode
from .execute import Task, execute
from .result import JobResult
from .schedule import Poll, Pool

_RECOUNT_SECONDS = 5
"""Workers come and go, so their threads are counted again this often."""
_FETCH_SECONDS = 5
"""A finished job's result that takes longer to arrive is asked for again later."""
_ADVICE = "Give the address that `dask scheduler` prints, in the form tcp://HOST:PORT."


def _dask() -> Any:
    try:
        return import_module("distributed")
    except ImportError:
        raise InputError(f"{option('scheduler')} needs Dask. Run: pip install 'certlll[cluster]'") from None


def run_job(task: Task) -> JobResult:
    """On a worker. Dask cannot stop a running task: when the batch has gone, it only marks it as cancelled."""
    worker = _dask().get_worker()
    state = worker.state.tasks[worker.get_current_task()]

    def unwanted() -> bool:
        return state.state == "cancelled" or worker.status.name in ("closing", "closed")

    result = execute(task, unwanted)
    if unwanted():
        raise _dask().Reschedule
    return result


class _Cluster:
    def __init__(self, client: Any, address: str, width: int | None) -> None:
        self._client = client
        self._address = address
        self._width = width
        self._count_threads()
        if not self._threads:
            warn(f"the scheduler at {address} has no workers yet. Jobs wait for one")

    def _count_threads(self) -> None:
        with self._connected():
            self._threads: int = sum(self._client.nthreads().values())
        self._counted = time.monotonic()

    def width(self) -> int:
        """By default, a job for each thread and one in waiting."""
        if self._width is None and time.monotonic() > self._counted + _RECOUNT_SECONDS:
            self._count_threads()
        return self._width or max(2 * self._threads, 1)

    def start(self, task: Task) -> Poll:
        with self._connected():
            future = self._client.submit(run_job, task, pure=False)

        def poll() -> JobResult | None:
            with self._connected():
                if future.status == "error":  # above all, KilledWorker
                    return task.ended(
                        ExitCode.INTERNAL_ERROR, f"the cluster could not run the job: {future.exception()}"
                    )
                try:
                    return future.result(timeout=_FETCH_SECONDS) if future.done() else None
                except TimeoutError:  # the worker was lost with the result, so the job runs again
                    return None

        return poll

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Turn the loss of the scheduler into the user's error."""
        try:
            yield
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise InputError(f"the scheduler at {self._address} was lost. Run the batch again.") from None


def _check_address(dask: Any, address: str) -> None:
    """Dask fills in what an address lacks, and a client that fails before it connects hangs on closing."""
    try:
        host, port = dask.comm.get_address_host_port(address)
    except (ValueError, TypeError, ImportError):
        is_complete = False
    else:
        is_complete = bool(host.strip()) and 0 < port < 2**16
    if not is_complete:
        raise InputError(f"{quote(address)} is not the address of a scheduler. {_ADVICE}")
    try:
        context = dask.Security().get_connection_args("client")["ssl_context"]
    except (OSError, ValueError) as error:
        raise InputError(f"Dask's TLS settings cannot be used: {error}") from None
    if address.startswith(("tls:", "wss:")) and context is None:
        raise InputError(
            f"{quote(address)} needs certificates. Set distributed.comm.tls in Dask's configuration."
        )


def _close(client: Any) -> None:
    """Quietly: a client that is closed while it tries to reconnect logs a traceback."""
    log = logging.getLogger("distributed.client")
    was_disabled = log.disabled
    log.disabled = True
    try:
        client.close()
    finally:
        log.disabled = was_disabled


@contextmanager
def cluster(address: str, width: int | None) -> Iterator[Pool]:
    dask = _dask()
    _check_address(dask, address)
    try:
        client = dask.Client(address, set_as_default=False)
    except Exception as error:
        raise InputError(f"no Dask scheduler answers at {quote(address)}: {error}. {_ADVICE}") from None
    try:
        yield _Cluster(client, address, width)
    finally:
        _close(client)
