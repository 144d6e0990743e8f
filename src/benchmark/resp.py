"""A small RESP2 client, for setting up and inspecting a server on loopback."""
import socket
from collections.abc import Sequence
from typing import Union

Reply = Union[None, int, bytes, list["Reply"]]


class ReplyError(Exception):
    """The server answered with an error."""


def encode(command: Sequence[object]) -> bytes:
    words = [str(argument).encode() for argument in command]
    bulks = b"".join(b"$%d\r\n%s\r\n" % (len(word), word) for word in words)
    return b"*%d\r\n%s" % (len(words), bulks)


class Client:
    def __init__(self, port: int, timeout: float = 600) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), timeout)
        self._input = self._socket.makefile("rb")

    def __call__(self, *arguments: object) -> Reply:
        return self.pipeline([arguments])[0]

    def send(self, *arguments: object) -> None:
        """Without waiting for the reply."""
        self._socket.sendall(encode(arguments))

    def pipeline(self, commands: Sequence[Sequence[object]]) -> list[Reply]:
        self._socket.sendall(b"".join(map(encode, commands)))
        return [self._read() for _ in commands]

    def _read(self) -> Reply:
        line = self._input.readline()
        if not line:
            raise ConnectionError("the server closed the connection")
        kind, text = line[:1], line[1:-2]
        if kind == b"-":
            raise ReplyError(text.decode(errors="replace"))
        if kind == b"+":
            return text
        number = int(text)
        if kind == b":":
            return number
        if number < 0:
            return None
        if kind == b"$":
            return self._input.read(number + 2)[:-2]
        return [self._read() for _ in range(number)]

    def close(self) -> None:
        self._input.close()
        self._socket.close()
