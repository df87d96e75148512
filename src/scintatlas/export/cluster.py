"""Computing on a dask.distributed cluster."""

from collections.abc import Iterator
from typing import Any

from scintatlas.errors import InputError, import_extra
from scintatlas.version import code_digest

_CONNECT_TIMEOUT_S = 10


def _connect(address: str) -> Any:
    distributed = import_extra("distributed", extra="cluster", purpose="--scheduler")
    try:
        return distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address}: no scheduler answers there ({error}); start one with 'dask scheduler'"
        ) from None


def _installed_code() -> str:
    return code_digest("**/*.py")


def count_workers(address: str) -> int:
    """Refuses a cluster that would compute with other code than ours."""
    with _connect(address) as client:
        try:
            found = client.run(_installed_code, on_error="return")
        except Exception as error:  # the scheduler itself could not unpickle the call
            found = {address: error}
    if differing := [worker for worker, digest in found.items() if digest != _installed_code()]:
        raise InputError(
            f"--scheduler {address}: {differing[0]} lacks this version of scintatlas; "
            "install the same on the scheduler and every worker, and restart them"
        )
    return len(found)


def results_from_cluster(graph: dict[Any, Any], keys: list[Any], address: str) -> Iterator[Any]:
    """In the order that they finish. The scheduler computes again whatever a lost worker held."""
    with _connect(address) as client:
        from distributed import as_completed

        # Nothing else holds the futures, so each result is freed on its worker once it is here.
        for future in as_completed(client.get(graph, keys, sync=False), loop=client.loop):
            yield future.result()
