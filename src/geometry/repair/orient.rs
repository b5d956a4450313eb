//! Orients faces consistently with their neighbours, and shells outward.

use std::num::Wrapping;

use glam::DVec3;

use super::nesting::{self, Shell};
use crate::geometry::Solid;
use crate::geometry::tolerance::BALANCED;
use crate::geometry::topology::{EdgeTable, UnionFind, VertexHashes};

/// Orients a welded solid, and tells whether it is then closed.
pub fn orient(solid: &mut Solid) -> bool {
    let edges = EdgeTable::of(solid);
    let mut patches = agree(solid, &edges);

    // Where more than two faces meet, patches that are not closed by themselves make a shell together.
    let hashes = VertexHashes::of(solid);
    let mut checksums = vec![Wrapping(0); solid.faces().len()];
    let patch_of: Vec<u32> = (0..checksums.len() as u32).map(|face| patches.find(face)).collect();
    solid.faces().zip(&patch_of).for_each(|(face, &patch)| checksums[patch as usize] += hashes.checksum(face));
    for uses in edges.iter().filter(|uses| uses.len() > 2) {
        let mut open =
            uses.iter().map(|each| each.face).filter(|&face| checksums[patch_of[face as usize] as usize].0 != 0);
        if let Some(first) = open.next() {
            open.for_each(|face| patches.union(first, face));
        }
    }

    let (mut shells, mut rest) = (Vec::new(), Vec::new());
    for faces in patches.into_sets() {
        match faces.iter().map(|&face| checksums[face as usize]).sum::<Wrapping<u64>>().0 {
            0 => shells.push(Shell::new(solid, faces)),
            _ => rest.extend(faces),
        }
    }
    let closed = rest.is_empty();
    let net_area: DVec3 = rest.iter().map(|&face| solid.face(face as usize).area_vector()).sum();
    let rest = Shell::new(solid, rest);
    if net_area.length() < rest.measures.area * BALANCED {
        shells.push(rest);
    }
    nesting::turn_outward(solid, shells);
    closed
}

/// Finds the *patches*: faces connected across edges that have exactly two. Each is oriented as most of its area is.
fn agree(solid: &mut Solid, edges: &EdgeTable) -> UnionFind {
    // In `senses`, 2f is face f as it is and 2f + 1 is its reverse. The members of a set are consistently oriented.
    let count = solid.faces().len();
    let (mut senses, mut patches) = (UnionFind::new(2 * count), UnionFind::new(count));
    let mut any_disagree = false;
    for uses in edges.iter() {
        let &[a, b] = uses else { continue };
        let opposed = u32::from(a.forward == b.forward);
        any_disagree |= opposed == 1;
        if patches.find(a.face) != patches.find(b.face) {
            patches.union(a.face, b.face);
            senses.union(2 * a.face, 2 * b.face + opposed);
            senses.union(2 * a.face + 1, 2 * b.face + 1 - opposed);
        }
    }
    if any_disagree {
        let mut areas = vec![0.0; 2 * count];
        for (index, face) in (0..).zip(solid.faces()) {
            areas[senses.find(2 * index) as usize] += face.area_vector().length();
        }
        for face in 0..count as u32 {
            let weight = |sense: u32| (areas[sense as usize], std::cmp::Reverse(sense));
            if weight(senses.find(2 * face)) < weight(senses.find(2 * face + 1)) {
                solid.flip_face(face as usize);
            }
        }
    }
    patches
}
