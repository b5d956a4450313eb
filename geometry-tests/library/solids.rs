//! Booleans without IFC.

use voidfill::{Operation, Solid, SolidError};

use super::*;
use crate::support::{BOX_FACES, box_corners, measure_solid};

fn faces() -> Vec<Vec<u32>> {
    BOX_FACES.iter().map(|face| face.iter().map(|&corner| corner as u32).collect()).collect()
}

#[test]
fn polygons_subtract_unite_and_intersect() {
    let wall = Solid::from_polygons(&box_corners(ORIGIN, WALL), faces()).unwrap();
    let window = Solid::cuboid(HEAD, SILL).unwrap();
    let cut = wall.subtract([&window]).unwrap();
    assert_windowed(measure_solid(&cut));
    assert_uncut(measure_solid(&cut.unite([&window]).unwrap()));
    measure_solid(&wall.intersect(&window).unwrap()).assert_box(SILL, HEAD);
    assert_eq!((cut.bounds(), cut.mesh().unwrap().indices().len()), (Some([ORIGIN, WALL]), 96));
}

#[test]
fn unwelded_triangles_wound_inward_make_a_solid() {
    let (positions, indices) = Solid::cuboid(ORIGIN, WALL).unwrap().to_triangles();
    let soup: Vec<Point> = indices.iter().rev().map(|&index| positions[index as usize]).collect();
    assert_uncut(measure_solid(&Solid::from_triangles(&soup, &(0..36).collect::<Vec<_>>()).unwrap()));
}

#[test]
fn empty_result_is_a_solid_like_any_other() {
    let wall = Solid::cuboid(ORIGIN, WALL).unwrap();
    let nothing = wall.subtract([&wall]).unwrap();
    assert!(nothing.is_empty() && nothing.mesh().is_none() && nothing.bounds().is_none());
    assert_uncut(measure_solid(&wall.subtract([&nothing]).unwrap()));
    assert_uncut(measure_solid(&nothing.unite([&wall]).unwrap()));
    assert!(wall.intersect(&nothing).unwrap().is_empty());
}

#[test]
fn mirrored_solid_stays_outward() {
    let mirror = DMat4::from_scale(DVec3::new(-1.0, 1.0, 1.0)).to_cols_array_2d();
    let wall = Solid::cuboid(ORIGIN, WALL).unwrap().transformed(mirror).unwrap();
    measure_solid(&wall).assert_box([-4.0, 0.0, 0.0], [0.0, 0.25, 3.0]);
}

#[test]
fn tolerance_decides_what_is_flush() {
    let (wall, short) = (Solid::cuboid(ORIGIN, WALL).unwrap(), Solid::cuboid(SILL, [3.0, 0.249, 2.0]).unwrap());
    assert_windowed(measure_solid(&wall.combine(Operation::Subtract, [&short], 0.002).unwrap()));
    assert_eq!(wall.combine(Operation::Subtract, [&short], 0.0), Err(SolidError::InvalidTolerance));
}

#[test]
fn unusable_operand_says_why() {
    let corners = box_corners(ORIGIN, WALL);
    let why = |corners: &[Point], faces: &[Vec<u32>]| Solid::from_polygons(corners, faces).unwrap_err().to_string();
    assert_eq!(why(&corners[..7], &faces()), "face 1 uses position 7, which does not exist");
    assert_eq!(why(&corners, &[vec![0, 1]]), "face 0 has fewer than three corners");
    assert_eq!(why(&[ORIGIN, [f64::NAN; 3]], &[]), "position 1 is not finite, or is out of range");
    assert!(why(&corners, &faces()[..2]).starts_with("the faces do not close: there is a gap at the edge from"));
    assert_eq!(Solid::cuboid(ORIGIN, [1.0, 1.0, 0.0]), Err(SolidError::NoVolume));
}
