import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

import abreast
import pytest
from distributed import Client, LocalCluster


@contextmanager
def dask():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        yield client.get_executor()


def processes():
    return ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("start", [nullcontext, ThreadPoolExecutor, processes, dask])
def test_a_bad_instance_does_not_spoil_the_others(start):
    instances = [abreast.Instance([size, 2, 3], conflicts=[(1, 2)]) for size in range(1, 21)]
    instances[7] = {"jobs": [{"name": "late", "duration": -1}]}
    with start() as executor:
        results = abreast.solve_many(instances, executor=executor, machines=2)
    failure = results.pop(7)
    assert isinstance(failure, abreast.InputError) and '"late"' in str(failure)
    assert [result.makespan for result in results] == [size + 2 for size in range(1, 21) if size != 8]
    assert all(abreast.check(result.instance, result) for result in results)


def test_an_instance_that_cannot_be_sent_fails_by_itself():
    with processes() as executor:
        bad, good = abreast.solve_many([{"jobs": lambda: None}, abreast.Instance([4])], executor=executor)
    assert isinstance(bad, abreast.Error) and good.makespan == 4
