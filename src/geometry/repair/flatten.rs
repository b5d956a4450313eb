//! Makes planar what rounding has left nearly so.
//!
//! The planes of the small faces of a rounded wall point every way, and a cutter cannot be flush with them all. So
//! each stretch of faces gets its least-squares plane, and each vertex moves to where its planes meet.

use glam::DVec3;
use nalgebra::{Matrix3, Vector3};

use super::edges::Edges;
use super::warp::fitted_plane;
use crate::geometry::tolerance::{FLAT_COSINE, FLAT_ENOUGH, PLANE_DAMPING};
use crate::geometry::{Bounds, Plane, Solid};

/// Flattens the stretches of a welded boundary that lie within `flush` of a plane. No vertex moves further than that.
pub fn flatten(solid: &mut Solid, flush: f64) {
    let stretches = stretches(solid, flush);
    let points = |stretch| points(solid, stretch);
    let thickness =
        |stretch, plane: Plane| points(stretch).map(|point| plane.distance(point).abs()).fold(0.0, f64::max);
    let is_rough = |stretch| thickness(stretch, Stretch::plane(stretch)) > FLAT_ENOUGH;
    if !stretches.iter().any(is_rough) {
        return;
    }
    // For each vertex, the normal equations of its shortest move onto its planes.
    let mut systems = vec![(Matrix3::identity() * PLANE_DAMPING, Vector3::zeros()); solid.vertices.len()];
    for stretch in stretches.iter().filter(|stretch| stretch.vertices.len() > 3) {
        let fitted = if is_rough(stretch) { fitted_plane(points(stretch)) } else { Some(stretch.plane()) };
        let Some(plane) = fitted.filter(|&plane| thickness(stretch, plane) <= flush) else { continue };
        let normal = Vector3::from(plane.normal.to_array());
        for (&vertex, point) in stretch.vertices.iter().zip(points(stretch)) {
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
struct Stretch {
    vertices: Vec<u32>,
    vertex_sum: DVec3,
    area_vector: DVec3,
}

impl Stretch {
    fn plane(&self) -> Plane {
        Plane::through(self.vertex_sum / self.vertices.len() as f64, self.area_vector.normalize_or_zero())
    }
}

fn points<'s>(solid: &'s Solid, stretch: &'s Stretch) -> impl ExactSizeIterator<Item = DVec3> + Clone {
    stretch.vertices.iter().map(|&vertex| solid.vertices[vertex as usize])
}

/// Grows a stretch from each face that is in none yet, the largest first. Smooth faces stay alone.
fn stretches(solid: &Solid, flush: f64) -> Vec<Stretch> {
    let vectors: Vec<DVec3> = solid.faces().map(|face| face.area_vector()).collect();
    let may_join = |face: usize, normal: DVec3| {
        let (area, polygon) = (vectors[face].length(), solid.face(face));
        let is_sliver = || area < flush * Bounds::of(polygon.points()).size().length() / 2.0;
        !polygon.finish.smooth && (vectors[face].dot(normal) > area * FLAT_COSINE || is_sliver())
    };
    let mut neighbours = Vec::new();
    for sides in Edges::of(solid).iter() {
        if let &[a, b] = sides {
            neighbours.extend([(a.face as usize, b.face as usize), (b.face as usize, a.face as usize)]);
        }
    }
    neighbours.sort_unstable();
    let mut seeds: Vec<usize> = (0..vectors.len()).collect();
    seeds.sort_by(|&a, &b| vectors[b].length_squared().total_cmp(&vectors[a].length_squared()));

    let (mut taken, mut last_seed) = (vec![false; vectors.len()], vec![usize::MAX; solid.vertices.len()]);
    let (mut stretches, mut frontier) = (Vec::new(), Vec::new());
    for seed in seeds {
        let mut stretch = Stretch::default();
        frontier.push(seed);
        while let Some(index) = frontier.pop() {
            let (face, plane) = (solid.face(index), stretch.plane());
            let fits = || may_join(index, plane.normal) && face.points().all(|at| plane.distance(at).abs() <= flush);
            if taken[index] || index != seed && !fits() {
                continue;
            }
            taken[index] = true;
            stretch.area_vector += vectors[index];
            for (&vertex, point) in face.corners().iter().zip(face.points()) {
                if std::mem::replace(&mut last_seed[vertex as usize], seed) != seed {
                    stretch.vertices.push(vertex);
                    stretch.vertex_sum += point;
                }
            }
            let beside = neighbours[neighbours.partition_point(|pair| pair.0 < index)..].iter();
            frontier.extend(beside.take_while(|pair| pair.0 == index).map(|pair| pair.1));
        }
        stretches.extend((!stretch.vertices.is_empty()).then_some(stretch));
    }
    stretches
}
