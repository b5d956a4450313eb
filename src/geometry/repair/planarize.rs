//! Restores the planarity of faces whose coordinates were rounded.
//!
//! After rounding, the small faces of one side of a wall have slightly different planes, and a cutter cannot be flush
//! with them all. So each region of nearly coplanar faces gets its least-squares plane, and each vertex moves to
//! where the planes of its regions meet. The cost is linear in the corners, besides a sort of the [`seeds`].

use std::ops::Range;

use glam::DVec3;
use nalgebra::{Matrix3, Vector3};

use super::seeds::seeds;
use super::warp::fitted_plane;
use crate::geometry::tolerance::{FLAT_COSINE, FLAT_ENOUGH, PLANE_DAMPING};
use crate::geometry::topology::EdgeTable;
use crate::geometry::{Bounds, NONE, Plane, Solid, parallel};

/// Planarizes each region of a welded solid that lies within `flush` of a plane. No vertex moves further than that.
/// `is_rounded` says that its coordinates show signs of rounding.
pub fn planarize(solid: &mut Solid, flush: f64, is_rounded: bool) {
    let CoplanarRegions { regions, vertices } = CoplanarRegions::of(solid, flush, is_rounded);
    let members = |region: &Region| &vertices[region.vertices.clone()];
    let points = |region: &Region| members(region).iter().map(|&vertex| solid.vertices[vertex as usize]);
    let is_within = |region: &Region, plane: Plane, limit| points(region).all(|at| plane.distance(at).abs() <= limit);
    let is_rough = |region: &Region| !is_within(region, region.plane, FLAT_ENOUGH);
    if !regions.iter().any(is_rough) {
        return;
    }
    let mut planes = Vec::new();
    parallel::map(&mut planes, regions.len(), |index| {
        let region = &regions[index];
        let fitted = if is_rough(region) { fitted_plane(points(region)) } else { Some(region.plane) };
        fitted.filter(|&plane| is_within(region, plane, flush))
    });

    // For each vertex of a rough region, the normal equations of its shortest move onto all its planes.
    let (mut systems, mut system_of) = (Vec::new(), vec![NONE; solid.vertices.len()]);
    for &vertex in regions.iter().filter(|region| is_rough(region)).flat_map(members) {
        if system_of[vertex as usize] == NONE {
            system_of[vertex as usize] = systems.len() as u32;
            systems.push((Matrix3::identity() * PLANE_DAMPING, Vector3::zeros()));
        }
    }
    for (region, plane) in regions.iter().zip(planes) {
        let Some(plane) = plane else { continue };
        let normal = Vector3::from(plane.normal.to_array());
        for (&vertex, point) in members(region).iter().zip(points(region)) {
            if let Some((matrix, target)) = systems.get_mut(system_of[vertex as usize] as usize) {
                *matrix += normal * normal.transpose();
                *target -= normal * plane.distance(point);
            }
        }
    }
    let mut moved = Vec::new();
    parallel::map(&mut moved, solid.vertices.len(), |vertex| {
        let step = systems.get(system_of[vertex] as usize).and_then(|(matrix, target)| {
            matrix.cholesky().map(|factors| DVec3::from_slice(factors.solve(target).as_slice()))
        });
        solid.vertices[vertex] + step.filter(|step| step.length() <= flush).unwrap_or_default()
    });
    solid.vertices = moved;
}

/// Neighbouring faces that lie near one plane.
struct Region {
    /// Its part of [`CoplanarRegions::vertices`].
    vertices: Range<usize>,
    /// Through the mean of its vertices, and across the sum of its area vectors.
    plane: Plane,
}

/// The regions of a solid that have more than three vertices.
#[derive(Default)]
struct CoplanarRegions {
    regions: Vec<Region>,
    /// Those of one region after another.
    vertices: Vec<u32>,
}

impl CoplanarRegions {
    /// Grows a region from each seed that is in none yet. Smooth faces join no other's region.
    fn of(solid: &Solid, flush: f64, is_rounded: bool) -> CoplanarRegions {
        let mut vectors = Vec::new();
        parallel::map(&mut vectors, solid.faces().len(), |face| solid.face(face).area_vector());
        let seeds = seeds(solid, &vectors, is_rounded);
        if seeds.is_empty() {
            return CoplanarRegions::default();
        }
        let fits = |index: usize, plane: Plane| {
            let (face, area) = (solid.face(index), || vectors[index].length());
            // The normal of a sliver says nothing. The riser of a step as high as the tolerance is no sliver.
            let is_sliver = || area() < flush * Bounds::of(face.points()).size().length() / 4.0;
            !face.appearance.smooth
                && face.points().all(|point| plane.distance(point).abs() <= flush)
                && (vectors[index].dot(plane.normal) > area() * FLAT_COSINE || is_sliver())
        };
        let edges = EdgeTable::of(solid);
        let (mut taken, mut last_seed) = (vec![false; vectors.len()], vec![NONE; solid.vertices.len()]);
        let (mut regions, mut vertices, mut frontier) = (Vec::new(), Vec::new(), Vec::new());
        for seed in seeds {
            let (start, mut plane) = (vertices.len(), Plane::default());
            let (mut vertex_sum, mut area_vector) = (DVec3::ZERO, DVec3::ZERO);
            frontier.push(seed as usize);
            while let Some(index) = frontier.pop() {
                if taken[index] || index != seed as usize && !fits(index, plane) {
                    continue;
                }
                taken[index] = true;
                let face = solid.face(index);
                for (&vertex, point) in face.corners().iter().zip(face.points()) {
                    if std::mem::replace(&mut last_seed[vertex as usize], seed) != seed {
                        vertices.push(vertex);
                        vertex_sum += point;
                    }
                }
                area_vector += vectors[index];
                plane = Plane::through(vertex_sum / (vertices.len() - start) as f64, area_vector.normalize_or_zero());
                let earlier = frontier.len();
                face.edges().for_each(|(from, to)| {
                    if let [a, b] = edges.between(from, to) {
                        let other = if a.face as usize == index { b.face } else { a.face } as usize;
                        frontier.extend((!taken[other]).then_some(other));
                    }
                });
                frontier[earlier..].sort_unstable();
            }
            match vertices.len() - start {
                0..=3 => vertices.truncate(start),
                _ => regions.push(Region { vertices: start..vertices.len(), plane }),
            }
        }
        CoplanarRegions { regions, vertices }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Appearance;

    /// A surface over a square of one metre, in many triangles.
    fn relief(height: impl Fn(u32, u32) -> f64) -> Solid {
        const SIDE: u32 = 101;
        let point = |x, y| DVec3::new(f64::from(x) / 100.0, f64::from(y) / 100.0, height(x, y));
        let mut solid = Solid::with_vertices((0..SIDE * SIDE).map(|at| point(at % SIDE, at / SIDE)).collect());
        for at in (0..SIDE * (SIDE - 1)).filter(|at| at % SIDE != SIDE - 1) {
            solid.push_face([at, at + 1, at + SIDE + 1], Appearance::FLAT);
            solid.push_face([at, at + SIDE + 1, at + SIDE], Appearance::FLAT);
        }
        solid
    }

    #[test]
    fn precise_curved_surface_is_not_flattened() {
        let bowl = relief(|x, y| f64::from(x * x + y * y) * 1e-5);
        let mut repaired = bowl.clone();
        planarize(&mut repaired, 1e-4, false);
        assert!(repaired == bowl);
    }

    #[test]
    fn noisy_side_of_small_faces_is_flattened_from_its_crease() {
        let mut side = relief(|x, y| if x == 0 { -0.01 } else { f64::from((x * 7 + y * 3) % 5) * 1e-7 * f64::from(x) });
        planarize(&mut side, 1e-4, false);
        let top = || side.vertices.iter().copied().filter(|point| point.x > 0.005).collect::<Vec<_>>().into_iter();
        let plane = fitted_plane(top()).unwrap();
        assert!(top().all(|point| plane.distance(point).abs() < FLAT_ENOUGH));
    }
}
