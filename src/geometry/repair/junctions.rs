//! Closes T-junctions and cracks, where faces meet without sharing their edges.

use super::weld::weld_among;
use crate::geometry::polygon::ring_edges;
use crate::geometry::topology::{EdgeTable, EdgeUse, edge_key, has_no_boundary_edge, remove_spikes};
use crate::geometry::{Bounds, BoxTree, Solid};
use crate::sort::Sort;

/// Welds the ends of boundary edges that are within `width` of each other, and then splits each boundary edge where
/// the end of another lies on it.
pub fn close_cracks(solid: &mut Solid, width: f64) {
    if has_no_boundary_edge(solid) {
        return;
    }
    weld_among(solid, vertices_of(&EdgeTable::of(solid).boundary_edges()).into_iter(), width);
    split_t_junctions(solid, &EdgeTable::of(solid).boundary_edges(), width);
}

/// Splits each of some edges, which are sorted, where the end of another lies within `width` of it.
pub fn split_t_junctions(solid: &mut Solid, boundary: &[EdgeUse], width: f64) {
    let loose = vertices_of(boundary);
    let at = |vertex: u32| solid.vertices[vertex as usize];
    let tree = BoxTree::new(loose.iter().map(|&vertex| Bounds::of([at(vertex)])).collect());

    // The vertices on the edge that is `boundary[i]`, from its lesser end, are `stops[starts[i]..starts[i + 1]]`.
    let (mut stops, mut starts) = (Vec::new(), vec![0]);
    for &EdgeUse { ends: (from, to), .. } in boundary {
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
        // Along a crack, each loose vertex lies on one edge. Far more than that means overlapping faces: give up.
        if stops.len() > 4 * boundary.len() {
            return;
        }
        stops[first..].stable_sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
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
                if let Ok(edge) = boundary.binary_search_by_key(&edge_key(from, to), |each| each.ends) {
                    let between = stops[starts[edge]..starts[edge + 1]].iter().map(|stop| stop.1);
                    if from < to { corners.extend(between) } else { corners.extend(between.rev()) }
                }
            }
            remove_spikes(corners.drain(..), &mut ring);
            split.push_loop(ring.iter().copied());
        }
        split.finish_face(face.appearance);
    }
    *solid = split;
}

fn vertices_of(boundary: &[EdgeUse]) -> Vec<u32> {
    let mut vertices: Vec<u32> = boundary.iter().flat_map(|each| [each.ends.0, each.ends.1]).collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}
