"""Compiling a C program and running it on the host, on Cortex-M cores and on an ATmega328P.

The program defines `void run(void)`, and reports through `say`, which takes an int64_t.
"""

import re
import struct
import subprocess
from pathlib import Path

from benchmarks import cortex
from tests.tools import need, run

STRICT = [
    "-Wall",
    "-Wextra",
    "-Wconversion",
    "-Wshadow",
    "-Wdouble-promotion",
    "-pedantic",
    "-Werror",
]
SANITIZE = ["-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
TARGETS = ["gcc", "clang", "g++", "cortex-m0", "cortex-m4", "atmega328p"]
HARNESS = Path(__file__).with_name("harness.c")


def execute(target, folder, sources):
    """The numbers that the program says."""
    files = [*sources, HARNESS, f"-I{folder}", f"-I{HARNESS.parent}", "-o", folder / "program"]
    if target.startswith("cortex"):
        need(cortex.COMPILER)
        run(cortex.COMPILER, *cortex.flags(target), "-std=c99", *STRICT, *files, *cortex.LIBRARIES)
        text = cortex.Machine(folder / "program", target).call("main").output
    elif target == "atmega328p":
        need("avr-gcc", "simavr")
        options = ["-mmcu=atmega328p", "-Os", "-std=c99", "-DCOEFFGEN_PROGMEM"]
        run(
            "avr-gcc",
            *options,
            *STRICT,
            "-ffunction-sections",
            "-fdata-sections",
            "-Wl,--gc-sections",
            *files,
        )
        command = ["simavr", "-m", "atmega328p", "-f", "16000000", folder / "program"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        text = done.stdout + done.stderr
    else:
        need(target)
        language = ["-x", "c++", "-std=c++11"] if target == "g++" else ["-std=c99", *SANITIZE]
        run(target, *language, *STRICT, *files)
        text = run(folder / "program")
    assert "=done" in text, text[-1000:]
    words = [int(word, 16) for word in re.findall(r"=([0-9a-f]{16})", text)]
    return [word - (word >> 63 << 64) for word in words]


def as_real(word):
    """What `say_real` was given: its bits, which are 32 where double has only those."""
    if word >> 32 == 1:
        return struct.unpack("<f", struct.pack("<I", word & 0xFFFFFFFF))[0]
    return struct.unpack("<d", struct.pack("<q", word))[0]
