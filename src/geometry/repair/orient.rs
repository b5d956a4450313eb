//! Turns faces to agree with their neighbours, and shells to face out of the material.

use std::num::Wrapping;

use super::edges::Edges;
use super::nesting::{self, Shell};
use super::sets::Sets;
use super::survey::Images;
use crate::geometry::Solid;
use crate::geometry::tolerance::BALANCED;

/// Orients a welded boundary, and tells whether it is then closed.
pub fn orient(solid: &mut Solid) -> bool {
    let edges = Edges::of(solid);
    let mut patches = agree(solid, &edges);

    // Where more than two faces meet, patches that are not closed by themselves make a shell together.
    let images = Images::of(solid);
    let mut rims = vec![Wrapping(0); solid.faces().len()];
    let patch_of: Vec<u32> = (0..rims.len() as u32).map(|face| patches.find(face)).collect();
    solid.faces().zip(&patch_of).for_each(|(face, &patch)| rims[patch as usize] += images.rim(face));
    for sides in edges.iter().filter(|sides| sides.len() > 2) {
        let mut open = sides.iter().map(|side| side.face).filter(|&face| rims[patch_of[face as usize] as usize].0 != 0);
        if let Some(first) = open.next() {
            open.for_each(|face| patches.join(first, face));
        }
    }

    let (mut shells, mut rest) = (Vec::new(), Vec::new());
    for faces in patches.into_lists() {
        match faces.iter().map(|&face| rims[face as usize]).sum::<Wrapping<u64>>().0 {
            0 => shells.push(Shell::new(solid, faces)),
            _ => rest.extend(faces),
        }
    }
    let closed = rest.is_empty();
    let rest = Shell::new(solid, rest);
    if rest.measure.area_vector.length() < rest.measure.area * BALANCED {
        shells.push(rest);
    }
    nesting::turn_outward(solid, shells);
    closed
}

/// Finds the *patches*: faces joined across edges that have exactly two. Each takes the sense of most of its area.
fn agree(solid: &mut Solid, edges: &Edges) -> Sets {
    // A face and its reverse are two members, and sets are faces that agree.
    let count = solid.faces().len();
    let (mut senses, mut patches) = (Sets::new(2 * count), Sets::new(count));
    let mut any_disagree = false;
    for sides in edges.iter() {
        let &[a, b] = sides else { continue };
        let opposed = u32::from(a.rising == b.rising);
        any_disagree |= opposed == 1;
        if patches.find(a.face) != patches.find(b.face) {
            patches.join(a.face, b.face);
            senses.join(2 * a.face, 2 * b.face + opposed);
            senses.join(2 * a.face + 1, 2 * b.face + 1 - opposed);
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
