//! Picking elements with rays.

use super::*;
use crate::support::{X, Y, Z, assert_near};

#[test]
fn ray_gives_the_nearest_element_with_its_point_and_normal() {
    let ifc = Ifc::new();
    let [wall, _, window] = glazed_wall(&ifc);
    let scene = scene(&ifc);
    let hit = scene.pick([0.5, -2.0, 0.75], [0.0, 5.0, 0.0]).unwrap();
    assert_eq!((hit.element.step_id(), hit.point, hit.distance), (wall.0, [0.5, 0.0, 0.75], 2.0));
    assert_eq!(hit.normal, [0.0, -1.0, 0.0]);
    assert_eq!(scene.pick([2.0, -2.0, 1.5], Y).unwrap().element.step_id(), window.0);
}

#[test]
fn ray_passes_through_an_empty_opening_and_meets_its_reveal() {
    let ifc = Ifc::new();
    wall_with_window(&ifc);
    let scene = scene(&ifc);
    assert!(scene.pick([2.0, -2.0, 1.5], Y).is_none());
    assert_eq!(scene.pick([2.0, 0.1, 1.5], X).unwrap().point, [3.0, 0.1, 1.5]);
}

#[test]
fn scaled_and_turned_instance_far_away_is_hit_in_world_units() {
    let ifc = Ifc::new();
    let item = ifc.mapped_scaled(ifc.map(&[ifc.cuboid(ORIGIN, WALL)]), ORIGIN, [2.0; 3]);
    ifc.product("IFCWALL").axes([5e6, 5e6, 0.0], Z, Y).body(&[item]).add();
    let scene = scene(&ifc);
    let hit = scene.pick([5e6 - 3.0, 5e6 + 7.0, 5.0], X).unwrap();
    assert_near(hit.distance, 2.5, 1e-6);
    assert_eq!(hit.normal, [-1.0, 0.0, 0.0]);
}

#[test]
fn empty_scene_or_senseless_ray_hits_nothing() {
    let ifc = Ifc::new();
    assert!(scene(&ifc).pick(ORIGIN, X).is_none());
    ifc.wall(ORIGIN, WALL);
    assert!(scene(&ifc).pick(SILL, ORIGIN).is_none() && scene(&ifc).pick([f64::NAN; 3], X).is_none());
}
