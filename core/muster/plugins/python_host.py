"""Hosts a Python plug-in for muster, which has this text built in. messages.hpp describes what the two say."""

import ast
import ctypes
import dis
import faulthandler
import hashlib
import inspect
import os
import signal
import socket
import struct
import sys
import time
import traceback
import types
from pathlib import Path
from typing import Any, Callable, Dict, Iterator, List, Tuple, Union

Message = List[Union[str, bytes]]
Request = List[bytearray]

# MusterUnit of muster_plugin.h, by the names that `move` asks for them.
UNIT = [("positions", "f8", 2), ("velocities", "f8", 2), ("preferred", "f8", 2), ("slots", "f8", 2),
        ("targets", "f8", 2), ("radii", "f8"), ("speeds", "f8"), ("top_speeds", "f8"), ("accelerations", "f8"),
        ("turn_rates", "f8"), ("ids", "i4"), ("groups", "i4"), ("layers", "i4"), ("yours", "i4"), ("ghosts", "i4"),
        ("holds", "i4")]
FLAGS = ("yours", "ghosts", "holds")
MOVE_INPUTS = [*(str(field[0]) for field in UNIT), "walls", "dt", "tick", "arrival_radius", "seed", "state"]
ASSIGN_INPUTS = ["units", "slots", "costs", "seed"]


class Refusal(Exception):
    """A fault whose traceback would tell nothing."""


class Link:
    def __init__(self) -> None:
        self.socket = socket.socket(fileno=3)
        self.socket.set_inheritable(False)
        self.reader = self.socket.makefile("rb")

    def send(self, message: Message) -> None:
        parts = [part.encode(errors="backslashreplace") if isinstance(part, str) else part for part in message]
        self.socket.sendall(struct.pack(f"{len(parts) + 1}Q", len(parts), *map(len, parts)) + b"".join(parts))

    def read(self, size: int) -> bytearray:
        part = bytearray(size)
        if self.reader.readinto(part) != size:
            raise EOFError
        return part

    def receive(self) -> Request:
        count, = struct.unpack("Q", self.read(8))
        return [self.read(size) for size in struct.unpack(f"{count}Q", self.read(8 * count))]


def type_of(default: Any) -> str:
    """Empty for a default that makes no parameter."""
    if isinstance(default, bool):
        return "flag"
    if isinstance(default, (int, float)):
        return "number" if abs(default) < 1e300 else "optional"
    return "text" if isinstance(default, str) else "optional" if default is None else ""


def text_of(default: Any) -> str:
    return "" if type_of(default) == "optional" else str(int(default) if isinstance(default, bool) else default)


def value_of(text: str, default: Any) -> Any:
    if isinstance(default, str):
        return text
    if not text:
        return default
    number = float(text)
    if isinstance(default, bool):
        return bool(number)
    return int(number) if number.is_integer() and not isinstance(default, float) else number


def may_read(function: Any, name: str) -> bool:
    """False only if the function's own code shows that it never looks at that argument."""
    if not inspect.isfunction(function) or hasattr(function, "__wrapped__"):
        return True
    code = function.__code__
    if name not in code.co_varnames or name in code.co_cellvars:
        return True
    if {"locals", "vars", "eval", "exec", "breakpoint", "_getframe", "currentframe"} & set(code.co_names):
        return True
    return any(name == step.argval or (isinstance(step.argval, tuple) and name in step.argval)
               for step in dis.get_instructions(code) if "FAST" in step.opname)


class Function:
    """One of the plug-in's functions. Its arguments are inputs, by name or in `in_order`, or else parameters."""

    def __init__(self, name: str, function: Callable[..., Any], inputs: List[str], in_order: List[str]) -> None:
        self.function = function
        self.positional: List[str] = []
        self.named: List[str] = []
        self.parameters: Dict[str, Any] = {}
        self.reads = set()
        for argument in inspect.signature(function).parameters.values():
            rest = in_order[len(self.positional):]
            is_required = argument.default is argument.empty
            if argument.kind == argument.VAR_POSITIONAL:
                self.positional += rest
                self.reads.update(rest)
            elif argument.kind == argument.VAR_KEYWORD:
                continue
            elif rest and is_required and argument.kind != argument.KEYWORD_ONLY and argument.name != "seed":
                self.positional.append(rest[0])
                if may_read(function, argument.name):
                    self.reads.add(rest[0])
            elif argument.name in inputs and argument.name not in self.positional:
                self.named.append(argument.name)
                if may_read(function, argument.name):
                    self.reads.add(argument.name)
            elif is_required:
                raise Refusal(f"{name}() takes {argument.name}, which muster does not have; give it a default to make "
                              f"it a parameter, or take any of {', '.join(inputs)}")
            elif type_of(argument.default):
                self.parameters[argument.name] = argument.default

    def values(self, texts: bytearray) -> Dict[str, Any]:
        return {name: value_of(text, default)
                for (name, default), text in zip(self.parameters.items(), texts.decode().split("\0"))}

    def call(self, given: Callable[[str], Any], parameters: Dict[str, Any]) -> Tuple[Any, float]:
        """Its answer, and the milliseconds that it took."""
        function = self.function
        positional = [given(name) for name in self.positional]
        named = {**{name: given(name) for name in self.named}, **parameters}
        start = time.perf_counter()
        answer = function(*positional, **named)
        end = time.perf_counter()
        if isinstance(answer, Iterator):  # Its work is still to be done.
            answer = list(answer)
            end = time.perf_counter()
        return answer, 1000 * (end - start)


def files_imported_by(file: Path) -> Iterator[Path]:
    """Where each module that the code names could lie, also if only a function imports it."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except (SyntaxError, ValueError):  # Compiled code, or code that would fail if it were imported.
        return
    for node in nodes:
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            level, package = (node.level, node.module or "") if isinstance(node, ast.ImportFrom) else (0, "")
            for place in list(file.parents)[level - 1:level] if level else map(Path, sys.path):
                for alias in node.names:
                    module = place
                    for part in filter(None, f"{package}.{alias.name}".split(".")):
                        module /= part
                        yield from (module.with_suffix(".py"), module / "__init__.py")


def hashes_of_own_modules(plugin: Path) -> str:
    """Of all that the plug-in has imported or may import, but for Python's library and installed packages."""
    library = Path(os.__file__).resolve().parent
    loaded = [vars(module).get("__file__") for module in list(sys.modules.values()) if hasattr(module, "__dict__")]
    waiting = [*files_imported_by(plugin), *(Path(file) for file in loaded if isinstance(file, str))]
    hashes: Dict[Path, str] = {}
    while waiting:
        file = waiting.pop()
        installed = {"site-packages", "dist-packages"} & set(file.parts) or file.stem == "sitecustomize"
        if installed or not file.is_file():
            continue
        if (file := file.resolve()) != plugin and file not in hashes and library not in file.parents:
            hashes[file] = f"{file.name} {hashlib.sha256(file.read_bytes()).hexdigest()}"
            waiting += files_imported_by(file)
    return " ".join(sorted(hashes.values()))


class Host:
    def __init__(self, path: str) -> None:
        import numpy
        self.np = numpy
        sys.argv[:] = [path]
        sys.path.insert(0, os.path.dirname(path))
        # Under its own name, the workers of multiprocessing can import it.
        name = Path(path).stem
        name = "muster_plugin" if name in sys.modules or "." in name else name
        self.module = sys.modules[name] = types.ModuleType(name)
        self.module.__file__ = path
        with open(path, "rb") as file:
            exec(compile(file.read(), path, "exec"), vars(self.module))
        self.modules = hashes_of_own_modules(Path(path).resolve())
        self.functions: Dict[str, Function] = {}
        self.find("assign", ASSIGN_INPUTS, ASSIGN_INPUTS[:3])
        if self.find("move", MOVE_INPUTS, []):
            self.find("prepare", [*MOVE_INPUTS, *self.functions["move"].parameters], [])
        self.states: Dict[int, Dict[Any, Any]] = {}
        self.prepared: List[int] = []
        self.walls: Any = None

    def find(self, name: str, inputs: List[str], in_order: List[str]) -> bool:
        function = getattr(self.module, name, None)
        if callable(function):
            self.functions[name] = Function(name, function, inputs, in_order)
        return name in self.functions

    def offer(self) -> Message:
        offered = {name: function for name, function in self.functions.items() if name != "prepare"}
        texts = [self.module.__doc__, *(function.function.__doc__ for function in offered.values())]
        summary = next((text.strip().splitlines()[0] for text in texts if text and text.strip()), "")
        traits = {name for function in self.functions.values() for name in function.reads}
        offer: Message = ["offer", "", summary, " ".join([*offered, *traits & {"costs", "preferred"}]), self.modules]
        for owner, function in offered.items():
            for name, default in function.parameters.items():
                offer += [owner, name, "", type_of(default), text_of(default), "0", "0"]
        return offer

    def answer(self, request: Request) -> Message:
        if request[0] == b"reset":
            self.states.clear()
            return ["done"]
        return self.assign(request) if request[0] == b"assign" else self.move(request)

    def assign(self, request: Request) -> Message:
        function = self.functions["assign"]
        units, slots = (self.np.frombuffer(part).reshape(-1, 2) for part in request[3:5])
        costs = self.np.frombuffer(request[5]).reshape(len(units), len(slots)) if "costs" in function.reads else None
        inputs = {"units": units, "slots": slots, "costs": costs, "seed": struct.unpack("q", request[1])[0]}
        answer, work_ms = function.call(inputs.__getitem__, function.values(request[2]))
        return ["done", struct.pack("2d", work_ms, 0), self.numbers(answer, (), "a slot or -1 for each unit")]

    def move(self, request: Request) -> Message:
        seed, dt, arrival_radius, tick, width, height, number = struct.unpack("q2d4i", request[1])
        units = self.np.frombuffer(request[3], UNIT)
        if request[4]:
            self.walls = self.np.frombuffer(bytes(request[4]), bool).reshape(-1, height, width)
            self.prepared.clear()
        parameters = self.functions["move"].values(request[2])
        inputs = {"walls": self.walls, "dt": dt, "tick": tick, "arrival_radius": arrival_radius, "seed": seed,
                  "state": self.states.setdefault(number, {}), **parameters}

        def given(name: str) -> Any:
            return inputs[name] if name in inputs else units[name] != 0 if name in FLAGS else units[name].copy()

        prepare_ms = 0.0
        if "prepare" in self.functions and number not in self.prepared:
            _, prepare_ms = self.functions["prepare"].call(given, {})
            self.prepared.append(number)
        answer, work_ms = self.functions["move"].call(given, parameters)
        return ["done", struct.pack("2d", work_ms, prepare_ms), self.numbers(answer, (2,), "an x and y for each unit")]

    def numbers(self, answer: Any, shape_of_each: Tuple[int, ...], wanted: str) -> bytes:
        try:
            array = self.np.asarray(answer)
            if array.dtype.kind in "iufO" and array.ndim > 0 and array.shape[1:] == shape_of_each:
                return bytes(array.astype(float).tobytes())
        except (TypeError, ValueError, OverflowError):
            pass
        raise Refusal(f"it returned {' '.join(repr(answer).split()):.80}; return {wanted}")


def account_of(error: BaseException) -> str:
    """The error with its traceback, less the frames of this host."""
    if isinstance(error, Refusal):
        return str(error)
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    lines = traceback.format_exception(type(error), error, frames)
    summary = traceback.format_exception_only(type(error), error)[-1]
    return "".join(lines if len(lines) == 1 else [summary, *lines]).rstrip()


def main(path: str) -> None:
    if sys.platform == "linux":
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    faulthandler.enable()
    sys.stdout = sys.stderr
    link = Link()
    link.send(["ready"])
    try:
        host = Host(path)
        link.send(host.offer())
    except BaseException as error:
        lacking = [error.name or "?"] if isinstance(error, ModuleNotFoundError) else []
        link.send(["error", account_of(error), *lacking])
        return
    while True:
        request = link.receive()
        try:
            answer = host.answer(request)
        except BaseException as error:
            answer = ["error", account_of(error)]
        del request  # Its costs would count as the next run's memory.
        link.send(answer)


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except (EOFError, ConnectionError):
        pass
