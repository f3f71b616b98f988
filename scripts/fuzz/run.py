#!/usr/bin/env python3
"""Fuzzes the parsers and the loaders of blocks, guided by coverage.

The kernel's targets need clang with libFuzzer, and run under AddressSanitizer and
UndefinedBehaviorSanitizer. The readers in Python need atheris, and the targets of `states.py` need
both. Any outcome but a result, an oofsg.Error or the kernel's BadData is a fault. Its input is left
in the work folder, with the log.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import seeds
import states

HERE = Path(__file__).resolve().parent
KERNEL = seeds.ROOT / "oofsg/kernel"

# Each program's sources in the kernel. The linker drops the functions that no target reaches.
SOURCES = {
    "graphs": "shard/text/* shard/smiles/* shard/assembly/* shard/shard shard/census shard/rooted "
    "shard/tve_labels shard/vertex_block shard/image_census",
    "patterns": "pattern/alphabet pattern/code* pattern/patterns pattern/plan pattern/tally "
    "pattern/text pattern/subpattern_filter pattern/connected/connected pattern/linear/* "
    "pattern/trees/* pattern/solver/* base/cuts shard/alone shard/tve_labels",
}
PROGRAMS = {
    **dict.fromkeys(["tve", "rows", "zaki", "smiles", "shard", "vertices"], "graphs"),
    **dict.fromkeys(["patterns", "plan", "tally"], "patterns"),
}
READERS = ["dot", "gml", "brackets", "edgelist", "table", "tve-reader", "zaki-reader"]
FLAGS = (
    "-std=c++17 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined "
    "-fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS -ffunction-sections -Wl,--gc-sections"
)
# The library that atheris preloads has the fuzzer, but not the checks of C++ types.
MODULE_FLAGS = (
    "-O0 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined "
    "-fno-sanitize=vptr,function -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
)


def clang() -> str:
    compiler = os.environ.get("CLANG", "clang++")
    if not shutil.which(compiler):
        sys.exit(f"{compiler} is not installed. Install clang, or name it in CLANG.")
    return compiler


def newest(files: list[Path]) -> float:
    return max(path.stat().st_mtime for path in files)


def built(program: str, work: Path) -> Path:
    """All files are compiled as one, as in the kernel's own build."""
    files = [path for name in SOURCES[program].split() for path in KERNEL.glob(f"{name}.cpp")]
    files.append(HERE / f"{program}.cpp")
    binary, unity = work / f"{program}.bin", work / f"{program}.cpp"
    changed = newest([*files, *KERNEL.rglob("*.h"), *HERE.glob("*.h")])
    if not binary.exists() or binary.stat().st_mtime < changed:
        unity.write_text("".join(f'#include "{path}"\n' for path in files))
        subprocess.run([clang(), *FLAGS.split(), "-I", KERNEL, unity, "-o", binary], check=True)
    return binary


def with_instrumented_kernel(work: Path) -> dict[str, str]:
    """The environment in which Python finds a build of oofsg that reports its coverage."""
    import atheris

    site = work / "site"
    settings = [f"build-dir={work / 'kernel'}", "cmake.build-type=None"]
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--upgrade"]
    install += [f"--config-settings={setting}" for setting in settings]
    environment = os.environ | {"CXX": clang(), "CXXFLAGS": MODULE_FLAGS}
    if not site.exists() or site.stat().st_mtime < newest(list(KERNEL.rglob("*.*"))):
        subprocess.run([*install, "--target", site, seeds.ROOT], env=environment, check=True)
    folders = [site, *sys.path]
    return {
        "PYTHONPATH": os.pathsep.join(map(str, folders)),
        "LD_PRELOAD": os.path.join(atheris.path(), "asan_with_fuzzer.so"),
        "ASAN_OPTIONS": "detect_leaks=0",  # Python frees little when it ends.
    }


def fuzz(target: str, seconds: int, work: Path) -> bool:
    """Whether it found no fault. The corpus stays, so the next run goes on from there."""
    name, corpus, log = target.removesuffix("-reader"), work / target, work / f"{target}.log"
    command: list[str | Path]
    environment = os.environ | {"OOFSG_FUZZ": name}
    if target in PROGRAMS:
        command, inputs = [built(PROGRAMS[target], work)], seeds.with_choices(name)
    elif target in states.TARGETS:
        environment |= with_instrumented_kernel(work)
        # -S and -P keep the ordinary build out of the import path.
        command, cases = [sys.executable, "-S", "-P", HERE / "states.py"], states.TARGETS[target]()
        inputs = (bytes([choice]) + case.block for choice, case in enumerate(cases))
    else:
        command, inputs = [sys.executable, HERE / "readers.py"], seeds.texts(name)
    corpus.mkdir(exist_ok=True)
    for number, data in enumerate(inputs):
        (corpus / f"seed-{number}").write_bytes(data)
    most_bytes = max(seeds.MOST_BYTES, *(path.stat().st_size for path in corpus.glob("seed-*")))
    command += [corpus, f"-max_total_time={seconds}", f"-max_len={most_bytes}", "-timeout=30"]
    command += ["-print_final_stats=1", f"-artifact_prefix={corpus}-"]
    before = os.times()
    with open(log, "wb") as file:
        status = subprocess.run(command, env=environment, stdout=file, stderr=file).returncode
    after, text = os.times(), log.read_text(errors="replace")
    used = sum(after[2:4]) - sum(before[2:4])
    runs = re.findall(r"number_of_executed_units: (\d+)", text) or ["0"]
    outcome = f"FAULT: see {log}" if status else "no fault"
    print(f"{target}: {int(runs[-1]):,} inputs in {used:.0f} s of processor time; {outcome}")
    return not status


def main() -> None:
    known = [*PROGRAMS, *states.TARGETS, *READERS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"by default all: {' '.join(known)}")
    parser.add_argument("--seconds", type=int, default=180, help="for each target")
    parser.add_argument("--work", type=Path, default=seeds.ROOT / "build/fuzz")
    given = parser.parse_args()
    if unknown := set(given.targets) - set(known):
        parser.error(f"there is no target {min(unknown)}")
    given.work.mkdir(parents=True, exist_ok=True)
    outcomes = [fuzz(target, given.seconds, given.work) for target in given.targets or known]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
