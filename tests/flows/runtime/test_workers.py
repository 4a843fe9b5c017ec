import os
import time

import psutil
import pytest

from flows.runtime import workers
from flows.runtime.workers import run_batch


def test_outcomes_keep_their_order_and_progress_is_told():
    told = []

    def square(number):
        time.sleep(0.05 * (number == 3))
        return number**2

    outcomes = run_batch(square, range(200), workers=3, progress=lambda *counts: told.append(counts))
    assert list(outcomes) == [number**2 for number in range(200)]
    assert told == [(done, 200) for done in range(1, 201)]


def test_only_a_few_outcomes_are_held():
    begun = []
    outcomes = run_batch(begun.append, range(5000), workers=2)
    next(outcomes)
    outcomes.close()
    assert len(begun) <= 64


@pytest.fixture
def processes_always_pay(monkeypatch):
    monkeypatch.setattr(workers, "_processes_pay", lambda seconds_left: seconds_left > 0)


def test_a_long_batch_moves_to_processes(processes_always_pay):
    outcomes = list(run_batch(lambda n: (n, sum(range(10**6)), os.getpid()), range(40), workers=2))
    assert [number for number, _, _ in outcomes] == list(range(40))
    assert outcomes[0][2] == os.getpid() != outcomes[-1][2]


def test_an_exception_in_a_process_ends_the_batch(processes_always_pay):
    with pytest.raises(ZeroDivisionError):
        list(run_batch(lambda n: sum(range(10**6)) / (n - 30), range(40), workers=2))


def test_dismissed_workers_end_and_a_later_batch_starts_others(processes_always_pay):
    def last_worker():
        return list(run_batch(lambda n: (sum(range(10**5)), os.getpid()), range(20), workers=2))[-1][1]

    worker = last_worker()
    workers.dismiss_workers()
    assert not psutil.pid_exists(worker)
    assert last_worker() not in (worker, os.getpid())
