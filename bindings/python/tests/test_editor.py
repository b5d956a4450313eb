import numpy as np
import pytest
from pytest import approx

import voidfill
from support import (
    FLOOR,
    HOLE_VOLUME,
    LEFT_OPENING,
    LEFT_WINDOW,
    NET_VOLUME,
    NORTH_WALL,
    WEST_WALL,
    corners,
    is_closed,
    volume,
)


def test_hole_and_window_follow_a_moved_opening(wall):
    editor = wall.edit(exclude="IfcSlab")
    before = editor.scene
    change = editor.move_opening(before.element(LEFT_WINDOW).filling.opening, (0.25, 0, 0))
    after = editor.scene
    assert change == voidfill.Change(opening=LEFT_OPENING, rebuilt=(NORTH_WALL,), moved=(LEFT_WINDOW,), removed=())
    assert after is editor.scene
    assert after.element(WEST_WALL).instances[0].mesh is before.element(WEST_WALL).instances[0].mesh
    assert after.element(LEFT_WINDOW).transform[:3, 3] == approx((0.75, 0, 0.8))
    assert is_closed(corners(after.element(NORTH_WALL)))
    hits = [scene.pick((0.6, 5, 1.5), (0, -1, 0)).element.step_id for scene in (before, after)]
    assert hits == [LEFT_WINDOW, NORTH_WALL]


def test_placement_can_be_changed_and_given_back(wall):
    editor = wall.edit()
    placement = editor.placement(LEFT_OPENING)
    placement[2, 3] = 2.6 - 0.65
    editor.place_opening(wall.product(LEFT_OPENING), placement)
    assert editor.placement(LEFT_OPENING) == approx(placement)
    assert volume(corners(editor.scene.element(NORTH_WALL))) == approx(NET_VOLUME + HOLE_VOLUME / 2)


def test_add_and_remove(wall):
    editor = wall.edit()
    added = editor.add_opening(NORTH_WALL, voidfill.Solid.cuboid((1.6, 0, 0.1), (1.9, 0.39, 0.6))).opening
    assert volume(corners(editor.scene.element(NORTH_WALL))) == approx(NET_VOLUME - 0.3 * 0.39 * 0.5)
    editor.remove_opening(added)
    assert editor.remove_opening(LEFT_OPENING).removed == (LEFT_WINDOW,)
    assert volume(corners(editor.scene.element(NORTH_WALL))) == approx(NET_VOLUME + HOLE_VOLUME)


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        (lambda editor: editor.remove_opening(FLOOR), voidfill.EditError, "not an opening"),
        (
            lambda editor: editor.place_opening(LEFT_OPENING, np.diag([2, 2, 2, 1])),
            voidfill.EditError,
            "only be turned",
        ),
        (lambda editor: editor.place_opening(LEFT_OPENING, editor.placement(LEFT_OPENING).T), ValueError, "last row"),
        (lambda editor: editor.move_opening("a", (1, 0, 0)), TypeError, "opening"),
        (lambda editor: editor.add_opening(NORTH_WALL, None), TypeError, "Solid"),
    ],
)
def test_refused_edit_leaves_the_scene_and_the_next_edit_works(wall, edit, error, message):
    editor = wall.edit()
    with pytest.raises(error, match=message):
        edit(editor)
    assert editor.scene.to_glb() == wall.scene().to_glb()
    assert editor.remove_opening(LEFT_OPENING).rebuilt == (NORTH_WALL,)


def test_interrupted_edit_is_made_or_undone_and_the_next_works(wall, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    editor = wall.edit()
    with monkeypatch.context() as patch:
        patch.setattr("voidfill._tasks.check_cancelled", interrupt)
        with pytest.raises(KeyboardInterrupt):
            editor.move_opening(LEFT_OPENING, (0.25, 0, 0))
    assert editor.scene.element(LEFT_WINDOW).transform == approx(editor.placement(LEFT_OPENING))
    assert editor.remove_opening(LEFT_OPENING).rebuilt == (NORTH_WALL,)
