"""The one way to call the library."""

import ctypes
import itertools
import threading
import warnings

from ._library import library
from ._message import Fields, read_reply, write_request


class ConvergenceWarning(RuntimeWarning):
    """A solve ended before it met its tolerance. Its bounds still hold."""


_EXCEPTIONS = {kind.__name__: kind for kind in (ValueError, MemoryError, RuntimeError)}

# The size of a reply that is not ready.
_PENDING = 0
# It holds the result of a small channel. A longer reply takes one more step.
_UsualRoom = ctypes.c_char * 2048
# A solve stops well within this many seconds. What is slower to stop does so in the background.
_STOPPING_TIME = 0.1

_tickets = itertools.count()
# Go may use the arrays of these calls. They outlive any exception here, even a second Ctrl-C during the first.
_lent: dict[int, Fields] = {}


def call(operation: str, fields: Fields) -> Fields:
    """Run an operation of bridge/internal/operations for a public function, to whose caller any warning points."""
    fields["operation"] = operation
    reply = read_reply(_exchange(fields))
    if "error" in reply:
        raise _EXCEPTIONS[reply["exception"]](reply["error"])
    if "warning" in reply:
        warnings.warn(reply.pop("warning"), ConvergenceWarning, stacklevel=3)
    return reply


def _exchange(fields: Fields) -> memoryview:
    """Go returns every few hundredths of a second, and Python then runs its signal handlers."""
    request = write_request(fields)
    start = library().alphacap_start
    room = _UsualRoom()
    ticket = next(_tickets)
    _lent[ticket] = fields
    try:
        size = start(ctypes.c_int64(ticket), request, len(request), room, len(room))
        while size == _PENDING or size > len(room):
            if size > len(room):
                # ctypes makes a type for each size, so few sizes are used.
                room = ctypes.create_string_buffer(1 << size.bit_length())
            size = library().alphacap_wait(ticket, room, len(room))
    except BaseException:
        stopping = threading.Thread(target=_abandon, args=[ticket], daemon=True)
        stopping.start()
        stopping.join(_STOPPING_TIME)
        raise
    del _lent[ticket]
    return memoryview(room)


def _abandon(ticket: int) -> None:
    library().alphacap_abandon(ticket)
    del _lent[ticket]
