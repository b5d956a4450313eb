import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

import voidfill
from support import (
    FLOOR,
    LEFT_OPENING,
    NET_VOLUME,
    TIMEOUT,
    UNLIMITED,
    run_script,
)

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


class SignallingEvent(threading.Event):
    """Tells when a call has started to wait."""

    def __init__(self):
        super().__init__()
        self.is_watched = threading.Event()

    def is_set(self):
        self.is_watched.set()
        return super().is_set()


@pytest.mark.parametrize("name", ["scene", "edit", "check", "quantities", "write_back"])
def test_call_releases_the_gil_so_that_another_thread_can_cancel_it(slow, name):
    cancel = SignallingEvent()
    threading.Thread(target=lambda: cancel.is_watched.wait(TIMEOUT) and cancel.set()).start()
    # Python then never takes the GIL from a thread, so the other runs only if the call releases it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(10 * TIMEOUT)
    try:
        with pytest.raises(voidfill.CancelledError):
            getattr(slow, name)(cancel=cancel, limits=UNLIMITED)
    finally:
        sys.setswitchinterval(interval)


@needs_proc
@pytest.mark.parametrize("call", ["model.scene(limits=UNLIMITED)", "all(model.stream(limits=UNLIMITED))"])
def test_ctrl_c_ends_the_call_and_its_threads(call):
    output = run_script(f"""
        import os, signal, threading, time
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threads = len(os.listdir("/proc/self/task"))
        model = voidfill.open(slow_model())
        try:
            threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
            {call}
        except KeyboardInterrupt:
            print("interrupted")
        while len(os.listdir("/proc/self/task")) > threads:
            time.sleep(0.01)
        print(voidfill.open(WALL).scene().report.elements)
    """)
    assert output.split() == ["interrupted", "5"]


@needs_fork
def test_forked_workers_use_the_model_of_a_parent_that_is_at_work():
    output = run_script("""
        import multiprocessing
        model = voidfill.open(WALL)
        stream = voidfill.open(slow_model()).stream(limits=UNLIMITED)
        model.scene()

        def convert(step_id):
            return model.scene().element(step_id)

        with multiprocessing.get_context("fork").Pool(2, maxtasksperchild=1) as pool:
            walls = pool.map(convert, [NORTH_WALL] * 8, chunksize=1)
        print({round(float(volume(corners(wall))), 4) for wall in walls}, next(stream).step_id > 0)
    """)
    assert output == f"{{{NET_VOLUME:.4f}}} True"


@needs_fork
def test_inherited_stream_raises_in_the_child():
    output = run_script("""
        import os
        stream = voidfill.open(slow_model()).stream(limits=UNLIMITED)
        if os.fork() == 0:
            try:
                next(stream)
            except RuntimeError as error:
                print(error)
        else:
            sys.exit(os.wait()[1])
    """)
    assert "before a fork" in output


def test_interpreter_exits_with_an_open_stream_and_a_call_on_a_daemon_thread():
    output = run_script("""
        import threading
        model, started = voidfill.open(slow_model()), threading.Event()
        options = {"limits": UNLIMITED, "progress": lambda _: started.set()}
        threading.Thread(target=model.scene, kwargs=options, daemon=True).start()
        stream = model.stream(limits=UNLIMITED)
        print(next(stream).step_id > 0, started.wait())
    """)
    assert output == "True True"


def test_threads_share_a_model_a_scene_and_an_editor(wall):
    scene, editor = wall.scene(), wall.edit()

    def work(_):
        editor.move_opening(LEFT_OPENING, (0.01, 0, 0))
        return wall.scene().to_glb(), scene.element(FLOOR).instances[0].mesh, len(editor.scene.elements)

    with ThreadPoolExecutor(8) as executor:
        results = set(executor.map(work, range(32)))
    assert results == {(scene.to_glb(), scene.meshes[-1], len(scene.elements))}
    assert editor.placement(LEFT_OPENING)[0, 3] == approx(0.82)


@needs_proc
def test_thread_count_is_obeyed_and_does_not_change_the_result():
    output = run_script("""
        import os
        threads = len(os.listdir("/proc/self/task"))
        voidfill.set_threads(5)
        glb = voidfill.open(HOUSE).scene().to_glb()
        print(voidfill.get_threads(), len(os.listdir("/proc/self/task")) - threads)
        voidfill.set_threads(1)
        print(voidfill.open(HOUSE).scene().to_glb() == glb)
    """)
    assert output.split() == ["5", "5", "True"]


@needs_proc
def test_no_thread_is_left_pinned():
    output = run_script("""
        import os
        allowed = os.sched_getaffinity(0)
        voidfill.open(WALL)
        print(all(os.sched_getaffinity(int(thread)) == allowed for thread in os.listdir("/proc/self/task")))
    """)
    assert output == "True"


@pytest.mark.parametrize(("count", "error"), [(0, ValueError), (-1, ValueError), ("2", TypeError)])
def test_bad_thread_count(count, error):
    with pytest.raises(error, match="thread count"):
        voidfill.set_threads(count)


@pytest.mark.skipif(not hasattr(voidfill._native.Task, "_panicking"), reason="needs a debug build")
def test_panic_is_an_ordinary_exception_and_the_next_call_works(wall):
    with pytest.raises(voidfill.InternalError, match="on purpose"):
        voidfill._tasks.wait(voidfill._native.Task._panicking())
    assert wall.scene().report.elements == 5
