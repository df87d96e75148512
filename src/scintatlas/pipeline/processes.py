"""Stopping the processes that a run started."""

from contextlib import suppress


def signal_descendants(number: int) -> None:
    import psutil

    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            process.send_signal(number)
