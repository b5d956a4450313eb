//! The kernel, through the public booleans on solids.

mod prisms;
mod properties;
mod situations;

use glam::{DAffine3, DMat4, DVec3};
use voidfill::Solid;

use crate::support::{Measured, Point, measure_solid};

fn cuboid(min: Point, max: Point) -> Solid {
    Solid::cuboid(min, max).unwrap()
}

/// An outline in the xy plane, swept between two heights.
fn prism(outline: &[[f64; 2]], bottom: f64, top: f64) -> Solid {
    let count = outline.len() as u32;
    let points: Vec<Point> = [bottom, top].iter().flat_map(|&z| outline.iter().map(move |&[x, y]| [x, y, z])).collect();
    let sides = (0..count).map(|i| vec![i, (i + 1) % count, (i + 1) % count + count, i + count]);
    let caps = [(0..count).rev().collect(), (count..2 * count).collect()];
    Solid::from_polygons(&points, sides.chain(caps)).unwrap()
}

/// A regular polygon around the origin.
fn disc(radius: f64, sides: u32) -> Vec<[f64; 2]> {
    let angles = (0..sides).map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(sides));
    angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect()
}

/// The area and the perimeter of a [`disc`].
fn disc_measures(radius: f64, sides: u32) -> (f64, f64) {
    let (count, half) = (f64::from(sides), std::f64::consts::PI / f64::from(sides));
    (count * radius * radius * half.sin() * half.cos(), 2.0 * count * radius * half.sin())
}

/// A rotation by the rotation vector `turn` (axis times angle), and then a translation.
fn motion(turn: Point, shift: Point) -> DAffine3 {
    DAffine3::from_rotation_translation(glam::DQuat::from_scaled_axis(turn.into()), shift.into())
}

fn moved(solid: &Solid, motion: DAffine3) -> Solid {
    solid.transformed(DMat4::from(motion).to_cols_array_2d()).unwrap()
}

/// The solid as an exporter would write it: in triangles, with its coordinates rounded to six decimals.
fn exported(solid: &Solid) -> Solid {
    let (points, indices) = solid.to_triangles();
    let rounded: Vec<Point> =
        points.into_iter().map(|point| ((DVec3::from(point) * 1e6).round() / 1e6).into()).collect();
    Solid::from_triangles(&rounded, &indices).unwrap()
}

fn cut(host: &Solid, cutters: &[Solid]) -> Measured {
    measure_solid(&host.subtract(cutters).unwrap())
}
