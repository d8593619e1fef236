"""What a reading costs, from the runner to the disk: beside a bare SQLite commit, and QCoDeS and Bluesky if installed.

Usage: python benchmarks/reading_cost.py [READINGS_OF_THE_LONG_RUN]
"""

import sqlite3
import statistics
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from metrolab.dialogue.dialogue import Dialogue
from metrolab.dialogue.prompts import Unattended
from metrolab.extend import Block, Capture, Captured, Job, Row, Run, Settings, Standards
from metrolab.files.schema import Degrees
from metrolab.instruments.rig import Rig, World
from metrolab.record.recorder import new_run
from metrolab.runner.run import Course

READINGS, ROUNDS, LIMIT, GROWTH_LIMIT = 1000, 7, 1.5, 1.3


class Angle(Row):
    angle: Degrees


def bare(folder: Path) -> float:
    with closing(sqlite3.connect(folder / "bare.sqlite", isolation_level=None)) as db:
        db.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE r (n INTEGER PRIMARY KEY, x)"
        )
        began = time.perf_counter()
        for number in range(READINGS):
            db.execute("INSERT INTO r VALUES (?, ?)", (number, number / 7))
        return time.perf_counter() - began


def ours(folder: Path, count: int = READINGS, each: Callable[[int], None] = lambda number: None) -> float:
    def step(number: int) -> Capture[Angle]:
        return Capture(str(number), "a reading", lambda: each(number) or Captured(Angle(angle=number / 7)))

    job = Job[Settings, Standards](procedure="readings", settings=Settings(), standards=Standards())
    rig = Rig(Dialogue(Unattended(), "benchmark"), World(lambda: job))
    block = Block("all", "All", [step(number) for number in range(count)], len)
    with new_run(folder, "readings", None, rig.clock) as recorder:
        run = Run(Course(job, ["angles"], count, {"angles": Angle}), rig, recorder)
        began = time.perf_counter()
        with run.part("angles"):
            run.measure(block)
        return time.perf_counter() - began


def qcodes(folder: Path) -> float:
    from qcodes import dataset

    dataset.initialise_or_create_database_at(folder / "qcodes.db")
    measurement = dataset.Measurement(dataset.load_or_create_experiment("readings", "none"))
    measurement.register_custom_parameter("angle")
    with measurement.run() as saver:
        began = time.perf_counter()
        for number in range(READINGS):
            saver.add_result(("angle", number / 7))
            saver.flush_data_to_database(block=True)
        return time.perf_counter() - began


def bluesky(folder: Path) -> float:
    """With its simulated detector, and no storage at all."""
    from bluesky import RunEngine, plans
    from ophyd.sim import det

    engine, began = RunEngine(), time.perf_counter()
    engine(plans.count([det], READINGS))
    return time.perf_counter() - began


def in_turn(contenders: list[Callable[[Path], float]]) -> list[list[float]]:
    """Interleaved, since the disk's speed wanders."""
    rounds = []
    for _ in range(ROUNDS):
        with tempfile.TemporaryDirectory(dir=".") as folder:
            rounds.append([contender(Path(folder)) for contender in contenders])
    return rounds


def growth(count: int) -> tuple[float, float]:
    """Of the last tenth against the first: the processor's time for a reading, and the memory that it adds."""
    marks: dict[int, tuple[float, int]] = {}

    def mark(number: int) -> None:
        if number % (count // 10) == 0:
            marks[number * 10 // count] = time.process_time(), tracemalloc.get_traced_memory()[0]

    with tempfile.TemporaryDirectory(dir=".") as folder:
        tracemalloc.start()
        ours(Path(folder), count + 1, mark)
        tracemalloc.stop()
    (first_s, first_bytes), (last_s, last_bytes) = (
        [b - a for a, b in zip(marks[n], marks[n + 1], strict=True)] for n in (0, 9)
    )
    print(f"up to {count} readings, the last tenth against the first: {last_s / first_s:.2f} times the time,")
    print(
        f"  {last_bytes / first_bytes:.2f} times the memory ({10 * last_bytes / count:.0f} bytes a reading)"
    )
    print(f"  (limit {GROWTH_LIMIT} for each)")
    return last_s / first_s, last_bytes / first_bytes


def main(long_run: int) -> int:
    contenders = [bare, ours]
    for peer, packages in ((qcodes, ["qcodes"]), (bluesky, ["bluesky", "ophyd"])):
        if all(map(find_spec, packages)):
            contenders.append(peer)
        else:
            print(f"{peer.__name__} is left out: it is not installed (pip install {' '.join(packages)})")
    rounds, ratios = in_turn(contenders), []
    for index, contender in enumerate(contenders):
        ratios.append(statistics.median(times[index] / times[0] for times in rounds))
        each_us = 1e6 * statistics.median(times[index] for times in rounds) / READINGS
        limit = f" (limit {LIMIT})" if contender is ours else ""
        print(
            f"{contender.__name__:8} {each_us:5.0f} us a reading, {ratios[-1]:.2f} times a bare commit{limit}"
        )
    return int(max(growth(long_run)) > GROWTH_LIMIT or ratios[1] > LIMIT)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 100_000))
