"""The work that this server does, each piece in its own thread."""

import secrets
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from metrolab.calibrating.ending import wrap_up
from metrolab.calibrating.resume import resume_run
from metrolab.calibrating.run import RunOptions, run_job
from metrolab.calibrating.watching import ask_to_stop
from metrolab.dialogue.controls import Controls, Retake
from metrolab.dialogue.prompts import Unattended
from metrolab.dialogue.relay import Relay
from metrolab.errors import InputError, MetrolabError, described
from metrolab.instruments.rig import Rig
from metrolab.lab.folder import Lab
from metrolab.lab.people import login
from metrolab.messages import Message
from metrolab.queue.adding import Checked, entries_for, warnings_about
from metrolab.queue.morning import Outcome, run_queue
from metrolab.queue.schedule import Schedule
from metrolab.queue.set_ups import require_room_for
from metrolab.queue.store import Queue
from metrolab.record.journal import FILE_NAME
from metrolab.record.record import Record
from metrolab.record.recorder import LOCK_NAME
from metrolab.record.replay import process_is_alive
from metrolab.signals import BY_THE_OPERATOR
from metrolab.web.operator import BrowserOperator, TooLate

_MOST_ENDED = 50
_ENDING_S = 30.0


def required_reason(typed: str) -> str:
    """Gives a typed reason without the spaces around it, and refuses an empty one."""
    if not typed.strip():
        raise InputError(Message("web.no_reason", "Give a reason; it goes into the record."))
    return typed.strip()


class Task:
    """A run, the questions of a job that is being queued, or the night's queue."""

    def __init__(self, kind: str, title: str, name: str | None, pace_s: float) -> None:
        self.key, self.kind, self.title, self.name = (
            f"task-{secrets.token_hex(4)}",
            kind,
            title,
            name or login(),
        )
        self.controls = Controls()
        self.operator = BrowserOperator(self.controls, pace_s)
        self.relay = Relay(self.operator)
        self.options = RunOptions(
            operator=name, controls=self.controls, on_start=self._named, on_open=self._opened
        )
        self.run: str | None = None
        self.problem: BaseException | None = None
        # What became of each job, if this task runs the queue.
        self.outcomes: list[Outcome] = []
        self.ended = threading.Event()

    def _named(self, run: str) -> None:
        self.run = run

    def _opened(self, rig: Rig) -> None:
        self.operator.rig = rig

    def carry_out(self, work: Callable[["Task"], object]) -> None:
        try:
            work(self)
        except (MetrolabError, OSError) as error:
            self.problem = error
        except KeyboardInterrupt:
            self.problem = InputError(BY_THE_OPERATOR)
        except Exception as error:
            traceback.print_exc()
            self.problem = MetrolabError(described(error))
        finally:
            self.operator.rig = None
            self.ended.set()

    def retake(self, reason: str, *, whole: bool) -> None:
        controls, reason = self.controls, required_reason(reason)
        # While the run moves on, nobody could tell which reading is the last.
        if not controls.in_block or not (whole or controls.paused or self.operator.question):
            raise TooLate(Message("web.nothing_to_retake", "There is nothing to take again just now."))
        controls.retake, controls.pausing = Retake(reason, self.name, whole=whole), False


class Desk:
    """Starts, finds and stops the tasks of one server."""

    def __init__(self, lab: Lab, pace_s: float) -> None:
        self.lab, self._pace_s = lab, pace_s
        self.tasks: list[Task] = []
        self.closing = False
        # Held while a rig is checked or opened, so that the one does not find it taken by the other.
        self.opening = threading.Lock()

    def task(self, key: str) -> Task | None:
        return next((task for task in reversed(self.tasks) if key in (task.key, task.run)), None)

    def going(self) -> list[Task]:
        return [task for task in self.tasks if not task.ended.is_set()]

    def runs_under_way(self) -> list[Path]:
        """Gives the folders of the runs that any process is making. An open journal has a log beside it."""
        own = {task.run for task in self.going()}
        logs = self.lab.runs.glob(f"*/{FILE_NAME}-wal")
        folders = sorted(log.parent for log in logs if (log.parent / LOCK_NAME).exists())
        return [folder for folder in folders if folder.name in own or process_is_alive(folder)]

    def _begin(self, task: Task, work: Callable[[Task], object]) -> Task:
        """Starts a task, and returns once there is something to show. Raises if nothing was started."""
        with self.opening:
            if self.closing:
                raise InputError(Message("web.shutting_down", "The server is shutting down."))
            older, recent = self.tasks[:-_MOST_ENDED], self.tasks[-_MOST_ENDED:]
            self.tasks = [*(each for each in older if not each.ended.is_set()), *recent, task]
            threading.Thread(target=task.carry_out, args=[work], daemon=True).start()
            while not (
                task.ended.wait(0.01) or task.run or task.operator.question or task.relay.shown()["messages"]
            ):
                pass
        if task.problem is not None and task.run is None:
            raise task.problem
        return task

    def start(self, job: Path, title: str, name: str | None) -> Task:
        lab = self.lab
        return self._begin(
            Task("run", title, name, self._pace_s),
            lambda task: wrap_up(run_job(job, lab, task.relay, task.options), lab),
        )

    def resume(self, record: Record, name: str | None, rig: str | None) -> Task:
        lab = self.lab
        return self._begin(
            Task("run", record.id, name, self._pace_s),
            lambda task: wrap_up(resume_run(record, lab, task.relay, replace(task.options, rig=rig)), lab),
        )

    def add_to_queue(self, checked: Checked, schedule: Schedule, title: str, name: str | None) -> Task:
        lab, queue = self.lab, Queue(self.lab)
        require_room_for([checked.prepared], queue.entries(), lab)

        def work(task: Task) -> None:
            queue.add(entries_for(checked, lab, task.relay, task.options, schedule))
            for warning in warnings_about([checked], lab):
                task.relay.tell(warning, warning=True)

        return self._begin(Task("adding", title, name, 0), work)

    def start_queue(self) -> Task:
        lab = self.lab

        def work(task: Task) -> None:
            task.relay = Relay(Unattended())
            task.outcomes = run_queue(lab, task.relay, controls=task.controls).outcomes

        return self._begin(Task("queue", "", None, 0), work)

    def stop_own(self, key: str | None = None) -> None:
        """Stops the one of this server's tasks that has this key or run, or else all of them."""
        for task in self.going():
            if key in (None, task.key, task.run):
                task.controls.stopping = True

    def stop_others(self, key: str | None) -> None:
        """Stops one or all of the runs that a terminal or the queue started."""
        own = {task.run for task in self.going()}
        for folder in self.runs_under_way():
            if key in (None, folder.name) and folder.name not in own:
                ask_to_stop(folder)

    def begin_closing(self) -> None:
        """Stops this server's own work. A run in another process goes on."""
        self.closing = True
        self.stop_own()

    def close(self) -> None:
        self.begin_closing()
        deadline = time.monotonic() + _ENDING_S
        for task in self.going():
            task.ended.wait(max(deadline - time.monotonic(), 0))
