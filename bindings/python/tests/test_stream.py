import threading

import numpy as np
import pytest

import voidfill
from support import (
    UNLIMITED,
    corners,
)


def test_stream_gives_the_elements_and_the_report_of_the_scene(house):
    scene, stream = house.scene(), house.stream()
    for count, element in enumerate(stream, 1):
        assert (stream.progress, stream.report) == ((count, len(scene.elements)), None)
        if element.instances:
            assert np.allclose(corners(element), corners(scene.element(element.step_id)), atol=1e-5)
    assert stream.progress.done == len(scene.elements)
    assert stream.report == scene.report
    assert list(stream) == []


def test_meshes_of_one_number_are_one_object(house):
    instances = [instance for element in house.stream() for instance in element.instances]
    meshes = {instance.mesh_index: instance.mesh for instance in instances}
    assert len(meshes) < len(instances)
    assert all(meshes[instance.mesh_index] is instance.mesh for instance in instances)


def test_other_calls_work_while_a_stream_runs_and_closing_ends_it(slow, wall):
    with slow.stream(limits=UNLIMITED) as stream:
        next(stream)
        assert wall.scene().report.elements == 5
    assert (list(stream), stream.report) == ([], None)


def test_event_cancels_a_stream(slow):
    stream = slow.stream(limits=UNLIMITED, cancel=(cancel := threading.Event()))
    next(stream)
    cancel.set()
    with pytest.raises(voidfill.CancelledError):
        next(stream)
    assert (list(stream), stream.report) == ([], None)


def test_another_thread_closes_a_stream(slow):
    stream = slow.stream(limits=UNLIMITED)
    next(stream)
    threading.Thread(target=stream.close).start()
    assert len(list(stream)) < stream.progress.total - 1
    assert stream.report is None


def test_progress_rises_to_the_total_on_the_calling_thread(house):
    calls = []
    scene = house.scene(progress=lambda progress: calls.append((progress, threading.get_ident())))
    assert calls == sorted(set(calls))
    assert calls[-1][0] == (len(scene.elements), len(scene.elements))
    assert {thread for _, thread in calls} == {threading.get_ident()}


def test_progress_may_call_voidfill_and_its_exception_ends_the_call(slow, wall):
    def fail(_):
        raise ZeroDivisionError(wall.scene().report.elements)

    with pytest.raises(ZeroDivisionError, match="5"):
        slow.scene(progress=fail, limits=UNLIMITED)
    assert wall.scene().report.elements == 5
