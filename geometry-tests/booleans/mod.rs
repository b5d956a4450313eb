//! The kernel, through the public booleans on solids.

mod faceted;
mod heavy;
mod nearly_flush;
mod overlapping;
mod prisms;
mod properties;
mod rounded;
mod situations;

use glam::{DAffine3, DMat4, DVec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::MeshGL64;
use proptest::array::uniform3;
use proptest::prelude::{ProptestConfig, Strategy};
use proptest::test_runner::RngSeed;
use voidfill::Solid;

use crate::support::{Measured, Point, defects, measure_solid};

/// How far the faces of a result may pass through each other, in metres: twice the distance at which vertices weld.
const CROSSING_DEPTH: f64 = 2e-5;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}

fn cuboid(min: Point, max: Point) -> Solid {
    Solid::cuboid(min, max).unwrap()
}

/// An outline in the xy plane, swept between two heights.
fn prism(outline: &[[f64; 2]], bottom: f64, top: f64) -> Solid {
    faceted::Faceted::prism(outline, bottom, top).solid()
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

fn rigid_motion(reach: f64) -> impl Strategy<Value = DAffine3> {
    (uniform3(-2.0..2.0), uniform3(-reach..reach)).prop_map(|(turn, shift)| motion(turn, shift))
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

fn manifold(solid: &Solid) -> Manifold {
    let (points, indices) = solid.to_triangles();
    let tri_verts = indices.into_iter().map(u64::from).collect();
    Manifold::from_mesh_gl64(&MeshGL64 {
        num_prop: 3,
        vert_properties: points.concat(),
        tri_verts,
        ..Default::default()
    })
}

/// The measures of a solid, which must not cross itself.
#[track_caller]
fn measure_embedded(solid: &Solid) -> Measured {
    Measured::of_embedded(&prisms::triangles(solid), CROSSING_DEPTH)
}

fn cut(host: &Solid, cutters: &[Solid]) -> Measured {
    measure_solid(&host.subtract(cutters).unwrap())
}
