//! Divides a dense operand into *blocks* of consecutive faces, and finds those that another operand comes near.
//!
//! A block is a [cluster](crate::geometry::cluster) of faces, so its box is small. The cost is one parallel pass over the
//! faces, and one search for each block.

use std::num::Wrapping;
use std::ops::Range;

use glam::DVec3;

use super::oriented_bounds::OrientedBounds;
use crate::geometry::cluster::{Cluster, clusters};
use crate::geometry::parallel::STEPS_PER_TASK;
use crate::geometry::topology::VertexHashes;
use crate::geometry::{Bounds, BoxTree, Measures, Plane, Solid};
use crate::pool::prelude::*;

/// An operand with at least this many faces is dense.
const DENSE: usize = 4096;

/// The most faces in a block.
const MAX_BLOCK_SIZE: usize = 128;

/// How many blocks one thread tests at a time.
const BLOCKS_PER_TASK: usize = 64;

pub fn is_dense(solid: &Solid) -> bool {
    solid.faces().len() >= DENSE
}

/// Consecutive faces of an operand.
#[derive(Clone)]
pub struct Block {
    pub faces: Range<usize>,
    /// In the caller's frame.
    pub bounds: Bounds,
    /// With the kernel's origin as the apex.
    pub measures: Measures,
    /// Its faces' share of the operand's [checksum](VertexHashes::checksum).
    pub checksum: Wrapping<u64>,
    /// Whether a face of another operand may come within the margin of its box.
    pub is_near: bool,
}

/// The blocks of each of `operands`. One that is not dense has none.
pub fn divide(operands: &[&Solid], origin: DVec3, margin: f64) -> Vec<Vec<Block>> {
    let prepare = |solid: &&Solid| match is_dense(solid) {
        true => {
            let blocks = blocks_of(solid, origin);
            (Surface::Blocks(BoxTree::new(blocks.iter().map(|block| block.bounds).collect())), blocks)
        }
        false => (Surface::of_faces(solid), Vec::new()),
    };
    let (surfaces, mut blocks): (Vec<_>, Vec<_>) = operands.par_iter().map(prepare).unzip();
    let tree =
        BoxTree::new(surfaces.iter().map(|surface| Bounds::around(surface.boxes().boxes().iter().copied())).collect());
    blocks.par_iter_mut().enumerate().for_each(|(own, blocks)| {
        blocks.par_iter_mut().with_min_len(BLOCKS_PER_TASK).for_each(|block| {
            let reach = block.bounds.grown(margin);
            block.is_near = tree.any_overlapping(&reach, |other| other != own && surfaces[other].may_meet(&reach));
        });
    });
    blocks
}

fn blocks_of(solid: &Solid, origin: DVec3) -> Vec<Block> {
    let (hashes, count) = (VertexHashes::of(solid), solid.faces().len());
    let block = |start: usize, Cluster { bounds, numbers }| {
        let faces = start + numbers.start as usize..start + numbers.end as usize;
        let (mut measures, mut checksum) = (Measures::default(), Wrapping(0));
        for face in solid.faces_in(faces.clone()) {
            measures.add_face(face.area_vector(), face.first_point() - origin);
            checksum += hashes.checksum(face);
        }
        Block { faces, bounds, measures, checksum, is_near: false }
    };
    let task = |start: usize| {
        let boxes = solid.faces_in(start..count.min(start + STEPS_PER_TASK)).map(|face| Bounds::of(face.points()));
        clusters(boxes, MAX_BLOCK_SIZE).into_iter().map(move |cluster| block(start, cluster))
    };
    (0..count).into_par_iter().step_by(STEPS_PER_TASK).flat_map_iter(task).collect()
}

/// Where the faces of an operand are, roughly.
enum Surface {
    /// In the boxes of its blocks.
    Blocks(BoxTree),
    /// Each in its box and within a distance of its plane, and all in one oriented box.
    Faces { boxes: BoxTree, slabs: Vec<(Plane, f64)>, oriented: OrientedBounds },
}

impl Surface {
    fn of_faces(solid: &Solid) -> Surface {
        let slabs = solid.faces().map(|face| {
            let normal = face.area_vector().normalize_or_zero();
            (Plane::through(face.first_point(), normal), face.thickness(normal))
        });
        let boxes = BoxTree::new(solid.faces().map(|face| Bounds::of(face.points())).collect());
        Surface::Faces { boxes, slabs: slabs.collect(), oriented: OrientedBounds::of(solid) }
    }

    fn boxes(&self) -> &BoxTree {
        let (Surface::Blocks(boxes) | Surface::Faces { boxes, .. }) = self;
        boxes
    }

    /// False if no face has a point in `bounds`.
    fn may_meet(&self, bounds: &Bounds) -> bool {
        match self {
            Surface::Blocks(boxes) => boxes.any_overlapping(bounds, |_| true),
            Surface::Faces { boxes, slabs, oriented } => {
                let meets_slab = |face: usize| slabs[face].0.meets(&bounds.grown(slabs[face].1));
                oriented.may_overlap(bounds) && boxes.any_overlapping(bounds, meets_slab)
            }
        }
    }
}
