"""Messages over a pair of pipes. Neither end blocks, so a search never waits for a peer."""

from __future__ import annotations

import os
import pickle
from contextlib import suppress
from io import FileIO
from typing import Any

from decorum.parallel.board import Board

_HEADER = 8  # bytes, for the length of a message


class Link:
    def __init__(self, incoming: int, outgoing: int) -> None:
        """It owns the two file descriptors."""
        self._incoming, self._outgoing = FileIO(incoming, "r"), FileIO(outgoing, "w")
        os.set_blocking(incoming, False)
        os.set_blocking(outgoing, False)
        self._received = bytearray()
        self._unsent = bytearray()
        self._known = Board()  # to the other end
        self.is_open = True

    def send(self, message: Any) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._unsent += len(data).to_bytes(_HEADER) + data
        self._flush()

    def _flush(self) -> None:
        with suppress(BrokenPipeError):  # what the other end wrote last can still be read
            while self._unsent and (written := self._outgoing.write(self._unsent)):
                del self._unsent[:written]

    def receive(self) -> Any:
        """The next whole message, or None."""
        received = self._received
        while chunk := self._incoming.read(1 << 16):
            received += chunk
        self.is_open = chunk is None
        end = _HEADER + int.from_bytes(received[:_HEADER])
        if len(received) < end:
            return None
        message = pickle.loads(received[_HEADER:end])
        del received[:end]
        return message

    def exchange(self, board: Board) -> None:
        """While older news is on its way none is added, so a slow reader skips to the latest."""
        while (news := self.receive()) is not None:
            self._known.merge(news)
            board.merge(news)
        self._flush()
        if not self._unsent and (news := board.news_for(self._known)):
            self._known.merge(news)
            self.send(news)

    def close(self) -> None:
        self._incoming.close()
        self._outgoing.close()
