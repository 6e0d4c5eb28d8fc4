BAD_INPUT = 2
RUN_FAILED = 3
INTERRUPTED = 130


class Failure(Exception):
    """Ends the command with a message and one of muster's exit codes."""

    def __init__(self, code: int, message: str = "") -> None:
        super().__init__(message)
        self.code = code
