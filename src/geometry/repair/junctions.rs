//! Closes cracks between faces that meet without sharing their edges.

use super::edges::{Edges, Side, ends};
use super::survey::has_no_rim;
use super::weld::{weld_among, without_spikes};
use crate::geometry::{Bounds, BoxTree, Solid, ring_edges};

/// Joins the ends of unpaired edges that are within `width` of each other, and then splits those edges where the
/// end of another lies on them.
pub fn close_cracks(solid: &mut Solid, width: f64) {
    if has_no_rim(solid) {
        return;
    }
    weld_among(solid, vertices_of(&Edges::of(solid).rim()).into_iter(), width);
    let rim = Edges::of(solid).rim();
    let loose = vertices_of(&rim);
    let at = |vertex: u32| solid.vertices[vertex as usize];
    let tree = BoxTree::new(loose.iter().map(|&vertex| Bounds::of([at(vertex)])).collect());

    // The vertices on the edge that is `rim[i]`, from its lesser end, are `stops[starts[i]..starts[i + 1]]`.
    let (mut stops, mut starts) = (Vec::new(), vec![0]);
    for &Side { ends: (from, to), .. } in &rim {
        let (start, along, first) = (at(from), at(to) - at(from), stops.len());
        let (direction, length) = along.normalize_and_length();
        let span = Bounds::of([start, at(to)]).grown(width);
        let near = |bounds: &Bounds| {
            let apart = (bounds.centre() - start).reject_from_normalized(direction).length();
            bounds.overlaps(&span) && apart <= bounds.size().length() / 2.0 + width
        };
        tree.matching(near, |index| {
            let vertex = loose[index as usize];
            let distance = (at(vertex) - start).dot(direction);
            if vertex != from && vertex != to && distance > 0.0 && distance < length {
                stops.push((distance, vertex));
            }
        });
        // Faces in general position have each loose vertex on one edge; a heap of overlapping ones is no crack.
        if stops.len() > 4 * rim.len() {
            return;
        }
        stops[first..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        starts.push(stops.len());
    }
    if stops.is_empty() {
        return;
    }

    let mut split = Solid::with_vertices(std::mem::take(&mut solid.vertices));
    let (mut corners, mut ring) = (Vec::new(), Vec::new());
    for face in solid.faces() {
        for old in face.loops() {
            for (from, to) in ring_edges(old) {
                corners.push(from);
                if let Ok(edge) = rim.binary_search_by_key(&ends(from, to), |side| side.ends) {
                    let between = stops[starts[edge]..starts[edge + 1]].iter().map(|stop| stop.1);
                    if from < to { corners.extend(between) } else { corners.extend(between.rev()) }
                }
            }
            without_spikes(corners.drain(..), &mut ring);
            split.push_loop(ring.iter().copied());
        }
        split.finish_face(face.finish);
    }
    *solid = split;
}

fn vertices_of(rim: &[Side]) -> Vec<u32> {
    let mut vertices: Vec<u32> = rim.iter().flat_map(|side| [side.ends.0, side.ends.1]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}
