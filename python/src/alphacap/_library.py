"""Loading the Go library, at first use."""

import ctypes
import mmap
import os
import sys

_PATH = os.path.join(os.path.dirname(os.path.abspath(__file__)), "libalphacap.so")

# Go's runtime reserves 1.6 GB when it starts and more for each thread, and ends the process if it cannot.
_ADDRESS_SPACE = 1800 * 10**6

_FORKED = (
    "alphacap was used before this process was forked, and Go's runtime does not survive a fork. "
    'Use multiprocessing.get_context("spawn") or threads, or fork before the first call.'
)

_loaded: ctypes.CDLL | None = None
_owner: int | None = None


def library() -> ctypes.CDLL:
    """Return the library, whose functions release the GIL."""
    global _loaded, _owner
    if _owner not in (None, os.getpid()):
        raise RuntimeError(_FORKED)
    # Loading twice is harmless, whereas a lock could be copied to a child while it is held.
    if _loaded is None:
        if _owner is None:
            _check_address_space()
        _owner = os.getpid()
        _loaded = _load()
    return _loaded


def _check_address_space() -> None:
    if sys.platform != "linux":
        return
    try:
        mmap.mmap(-1, _ADDRESS_SPACE, flags=mmap.MAP_PRIVATE, prot=0).close()
    except OSError:
        raise MemoryError(f"alphacap needs {_ADDRESS_SPACE / 1e9:.1f} GB of address space to start; see ulimit -v") from None


def _load() -> ctypes.CDLL:
    loaded = ctypes.CDLL(_PATH)
    ticket = size = ctypes.c_int64
    # This one has no argtypes, whose checks take as long as a small solve. Its sizes are C ints, which is ctypes' default.
    loaded.alphacap_start.restype = size
    loaded.alphacap_wait.argtypes = [ticket, ctypes.c_char_p, size]
    loaded.alphacap_wait.restype = size
    loaded.alphacap_abandon.argtypes = [ticket]
    loaded.alphacap_abandon.restype = None
    return loaded
