//! Finds the part of the host that one cutter can touch.

use glam::DVec3;

use super::crossing::Operand;
use super::id::{EdgeId, FaceId, Id, VertexId};
use super::oriented_bounds::OrientedBounds;
use crate::geometry::{Bounds, BoxTree, parallel};
use crate::pool::prelude::*;
use crate::sort::Sort;

/// The space around a cutter: within its box, and within its oriented box if it has one.
#[derive(Clone, Copy)]
pub struct Region {
    pub bounds: Bounds,
    oriented: Option<OrientedBounds>,
}

impl Region {
    /// The region within `margin` of some points. `frame` gives the directions of the oriented box.
    pub fn around(points: &[DVec3], frame: Option<&OrientedBounds>, margin: f64) -> Region {
        let oriented = frame.map(|frame| frame.around(points, margin));
        Region { bounds: Bounds::of(points.iter().copied()).grown(margin), oriented }
    }

    /// This region and a box. It must have no oriented box, unless `bounds` are empty.
    #[inline]
    pub fn with(self, bounds: Bounds) -> Region {
        debug_assert!(self.oriented.is_none() || bounds.is_empty());
        Region { bounds: self.bounds.union(bounds), ..self }
    }

    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        self.bounds.contains(point) && self.oriented.as_ref().is_none_or(|oriented| oriented.contains(point))
    }

    #[inline]
    fn may_meet(&self, ends: [DVec3; 2]) -> bool {
        self.bounds.overlaps(&Bounds::of(ends)) && self.oriented.as_ref().is_none_or(|oriented| oriented.may_meet(ends))
    }

    #[inline]
    fn may_overlap(&self, bounds: &Bounds) -> bool {
        self.bounds.overlaps(bounds) && self.oriented.as_ref().is_none_or(|oriented| oriented.may_overlap(bounds))
    }
}

/// The faces, edges and vertices of the host that may be in a region.
#[derive(Default)]
pub struct Nearby {
    pub faces: Vec<FaceId>,
    /// The box of each face. It is empty if they are so many that the host's tree is searched instead.
    face_boxes: Vec<Bounds>,
    pub edges: Vec<EdgeId>,
    /// In rising order.
    pub vertices: Vec<VertexId>,
}

impl Nearby {
    /// Collects what is in `region`, for about this many `queries` of the faces.
    pub fn gather(&mut self, host: &Operand, region: &Region, queries: usize) {
        let mesh = &host.mesh;
        self.faces.clear();
        host.face_boxes.matching(|bounds| region.may_overlap(bounds), |face| self.faces.push(FaceId(face)));
        self.face_boxes.clear();
        if !BoxTree::is_worth_building(self.faces.len(), queries) {
            self.face_boxes.extend(self.faces.iter().map(|&face| host.face_box(face)));
        }

        // An edge is found through a small face beside it. Only an edge between two large faces is in a tree.
        parallel::flat_map(&mut self.edges, self.faces.len(), parallel::STEPS_PER_TASK, |range, edges| {
            for &face in self.faces[range].iter().filter(|&&face| !mesh.is_large(face)) {
                for half in mesh.half_edges(face) {
                    let is_owner = face < half.neighbour || mesh.is_large(half.neighbour);
                    if is_owner && region.may_meet(mesh.segment(half)) {
                        edges.push(half.edge);
                    }
                }
            }
        });
        let (large_edges, tree) = &host.large_edges;
        tree.matching(|bounds| region.may_overlap(bounds), |at| self.edges.push(large_edges[at as usize]));

        self.vertices.clear();
        let ends = self.edges.iter().flat_map(|&edge| mesh.edges[edge].ends);
        if self.covers_much_of(host) {
            let mut is_end = vec![false; mesh.vertices.len()];
            ends.for_each(|vertex| is_end[vertex.index()] = true);
            let is_near = |vertex: &VertexId| is_end[vertex.index()] && region.contains(mesh.vertices[*vertex]);
            self.vertices.par_extend(
                (0..is_end.len())
                    .into_par_iter()
                    .with_min_len(parallel::STEPS_PER_TASK)
                    .map(VertexId::new)
                    .filter(is_near),
            );
        } else {
            self.vertices.extend(ends.filter(|&vertex| region.contains(mesh.vertices[vertex])));
            self.vertices.unstable_sort_by(Ord::cmp);
            self.vertices.dedup();
        }
    }

    /// Whether it is so large a part of a large host that a table over all the host's vertices pays.
    pub fn covers_much_of(&self, host: &Operand) -> bool {
        self.edges.len() > parallel::STEPS_PER_TASK.max(host.mesh.vertices.len() / 16)
    }

    /// Visits the faces whose box meets `query`, each with its box.
    #[inline]
    pub fn faces_overlapping(&self, host: &Operand, query: &Bounds, mut each: impl FnMut(FaceId, &Bounds)) {
        if self.face_boxes.len() < self.faces.len() {
            return host
                .face_boxes
                .overlapping(query, |face| each(FaceId(face), &host.face_boxes.boxes()[face as usize]));
        }
        let boxes = self.faces.iter().zip(&self.face_boxes);
        boxes.filter(|(_, bounds)| bounds.overlaps(query)).for_each(|(&face, bounds)| each(face, bounds));
    }
}
