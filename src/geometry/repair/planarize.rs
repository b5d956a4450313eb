//! Restores the planarity of faces whose coordinates were rounded.
//!
//! After rounding, the small faces of one side of a wall have slightly different planes, and a cutter cannot be flush
//! with them all. So each region of nearly coplanar faces gets its least-squares plane, and each vertex moves to
//! where the planes of its regions meet.

use glam::DVec3;
use nalgebra::{Matrix3, Vector3};

use super::warp::fitted_plane;
use crate::geometry::tolerance::{FLAT_COSINE, FLAT_ENOUGH, PLANE_DAMPING};
use crate::geometry::topology::EdgeTable;
use crate::geometry::{Bounds, Plane, Solid};

/// Planarizes each region of a welded solid that lies within `flush` of a plane. No vertex moves further than that.
pub fn planarize(solid: &mut Solid, flush: f64) {
    let regions = regions(solid, flush);
    let points = |region| points(solid, region);
    let thickness = |region, plane: Plane| points(region).map(|point| plane.distance(point).abs()).fold(0.0, f64::max);
    let is_rough = |region| thickness(region, CoplanarRegion::plane(region)) > FLAT_ENOUGH;
    if !regions.iter().any(is_rough) {
        return;
    }
    // For each vertex, the normal equations of its shortest move onto its planes.
    let mut systems = vec![(Matrix3::identity() * PLANE_DAMPING, Vector3::zeros()); solid.vertices.len()];
    for region in regions.iter().filter(|region| region.vertices.len() > 3) {
        let fitted = if is_rough(region) { fitted_plane(points(region)) } else { Some(region.plane()) };
        let Some(plane) = fitted.filter(|&plane| thickness(region, plane) <= flush) else { continue };
        let normal = Vector3::from(plane.normal.to_array());
        for (&vertex, point) in region.vertices.iter().zip(points(region)) {
            let (matrix, target) = &mut systems[vertex as usize];
            *matrix += normal * normal.transpose();
            *target -= normal * plane.distance(point);
        }
    }
    for (vertex, (matrix, target)) in solid.vertices.iter_mut().zip(systems) {
        let step = matrix.cholesky().map(|factors| DVec3::from_slice(factors.solve(&target).as_slice()));
        *vertex += step.filter(|step| step.length() <= flush).unwrap_or_default();
    }
}

/// Neighbouring faces that lie near one plane.
#[derive(Default)]
struct CoplanarRegion {
    vertices: Vec<u32>,
    vertex_sum: DVec3,
    area_vector: DVec3,
}

impl CoplanarRegion {
    fn plane(&self) -> Plane {
        Plane::through(self.vertex_sum / self.vertices.len() as f64, self.area_vector.normalize_or_zero())
    }
}

fn points<'s>(solid: &'s Solid, region: &'s CoplanarRegion) -> impl ExactSizeIterator<Item = DVec3> + Clone {
    region.vertices.iter().map(|&vertex| solid.vertices[vertex as usize])
}

/// Grows a region from each face that is in none yet, the largest first. Smooth faces stay alone.
fn regions(solid: &Solid, flush: f64) -> Vec<CoplanarRegion> {
    let vectors: Vec<DVec3> = solid.faces().map(|face| face.area_vector()).collect();
    let may_join = |face: usize, normal: DVec3| {
        let (area, polygon) = (vectors[face].length(), solid.face(face));
        // The normal of a sliver says nothing. The riser of a step as high as the tolerance is no sliver.
        let is_sliver = || area < flush * Bounds::of(polygon.points()).size().length() / 4.0;
        !polygon.appearance.smooth && (vectors[face].dot(normal) > area * FLAT_COSINE || is_sliver())
    };
    let mut neighbours = Vec::new();
    for uses in EdgeTable::of(solid).iter() {
        if let &[a, b] = uses {
            neighbours.extend([(a.face as usize, b.face as usize), (b.face as usize, a.face as usize)]);
        }
    }
    neighbours.sort_unstable();
    let mut seeds: Vec<usize> = (0..vectors.len()).collect();
    seeds.sort_by(|&a, &b| vectors[b].length_squared().total_cmp(&vectors[a].length_squared()));

    let (mut taken, mut last_seed) = (vec![false; vectors.len()], vec![usize::MAX; solid.vertices.len()]);
    let (mut regions, mut frontier) = (Vec::new(), Vec::new());
    for seed in seeds {
        let mut region = CoplanarRegion::default();
        frontier.push(seed);
        while let Some(index) = frontier.pop() {
            let (face, plane) = (solid.face(index), region.plane());
            let fits = || may_join(index, plane.normal) && face.points().all(|at| plane.distance(at).abs() <= flush);
            if taken[index] || index != seed && !fits() {
                continue;
            }
            taken[index] = true;
            region.area_vector += vectors[index];
            for (&vertex, point) in face.corners().iter().zip(face.points()) {
                if std::mem::replace(&mut last_seed[vertex as usize], seed) != seed {
                    region.vertices.push(vertex);
                    region.vertex_sum += point;
                }
            }
            let beside = neighbours[neighbours.partition_point(|pair| pair.0 < index)..].iter();
            frontier.extend(beside.take_while(|pair| pair.0 == index).map(|pair| pair.1));
        }
        regions.extend((!region.vertices.is_empty()).then_some(region));
    }
    regions
}
