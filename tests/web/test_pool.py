import asyncio
import os
import time

import pytest

from lagwise.study.problems import InputError
from lagwise.web.pool import BusyError, Pool
from lagwise.web.worker import WorkerError


def in_pool(scenario, size=1, seconds=60):
    async def run():
        pool = Pool(os.getpid, size, 1, seconds, "Split it.")
        try:
            await pool.start()
            return await scenario(pool)
        finally:
            pool.close()

    return asyncio.run(run())


def test_a_crash_ends_only_its_own_job(caplog):
    async def scenario(pool):
        jobs = ((time.sleep, 0.5), (os._exit, 3), (abs, -7))
        return await asyncio.gather(*(pool.submit(*job) for job in jobs), return_exceptions=True)

    beside, crashed, after = in_pool(scenario, size=2)
    assert (beside, type(crashed), after) == (None, WorkerError, 7)
    assert "exit code 3" in caplog.text


def test_a_job_over_the_time_limit_is_ended_and_the_next_runs():
    async def scenario(pool):
        before = await pool.submit(os.getpid)
        with pytest.raises(InputError, match=r"time limit of 1 second\. Split it"):
            await pool.submit(time.sleep, 600)
        assert await pool.submit(os.getpid) not in (before, os.getpid())

    in_pool(scenario, seconds=1)


def test_a_fault_of_ours_keeps_its_details_from_the_user():
    async def scenario(pool):
        with pytest.raises(WorkerError, match=r"failed \(ValueError\)") as raised:
            await pool.submit(int, "private")
        assert "private" not in str(raised.value)

    in_pool(scenario)


def test_a_full_queue_is_refused():
    async def scenario(pool):
        return await asyncio.gather(*(pool.submit(abs, -n) for n in (1, 2, 3)), return_exceptions=True)

    first, second, third = in_pool(scenario)
    assert (first, second, type(third)) == (1, 2, BusyError)
