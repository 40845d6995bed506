"""A backend's memory and threads as the Linux kernel counts them."""
import re
from pathlib import Path

from support.database import Database


def status_number(db: Database, field: str) -> int:
    status = Path(f"/proc/{db.connection.get_backend_pid()}/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+)", status)[0])


def status_bytes(db: Database, field: str) -> int:
    return status_number(db, field) * 1024


def thread_count(db: Database) -> int:
    return status_number(db, "Threads")


def private_bytes(db: Database) -> int:
    return status_bytes(db, "RssAnon")


def peak_private_bytes(db: Database) -> int:
    """The high-water mark, less the shared buffers and libraries that the backend has touched."""
    return status_bytes(db, "VmHWM") - status_bytes(db, "RssShmem") - status_bytes(db, "RssFile")
