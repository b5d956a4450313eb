//! Stage 3: joins the patches of a batch to what is left of the host.
//!
//! The result's faces have closed loops of edges. It is not yet linked, and still holds the vertices and faces that
//! were cut away, so the host's keep their ids. The cost is linear in the host and the patches.

use super::half_edge::{Edge, HalfEdgeMesh};
use super::id::{EdgeId, FaceId, Id, IdVec, VertexId};
use super::operation::Keep;
use super::outcome::Failure;
use super::patch::{Endpoint, Patch, clip};
use super::weld::Weld;
use crate::geometry::parallel;
use crate::sort::Sort;

#[derive(Default)]
pub struct Assembler {
    crossings: Vec<Endpoint<EdgeId>>,
    windings: IdVec<VertexId, i32>,
    /// The welds of all the patches, with the result's ids.
    pub welds: Vec<Weld>,
}

impl Assembler {
    /// Makes `result` the part of `host` to `keep`, with `patches`.
    pub fn run(
        &mut self,
        host: &HalfEdgeMesh,
        keep: Keep,
        patches: &[Patch],
        result: &mut HalfEdgeMesh,
    ) -> Result<(), Failure> {
        let HalfEdgeMesh { vertices, edges, faces, .. } = result;
        let steps = host.edges.len() + patches.iter().map(|patch| patch.edges.len()).sum::<usize>();
        let copy = || {
            concatenate(vertices, &host.vertices, patches.iter().map(|patch| &patch.vertices));
            concatenate(faces, &host.faces, patches.iter().map(|patch| &patch.faces));
        };
        parallel::join(steps, || self.join_edges(host, keep, patches, edges), copy).0
    }

    fn join_edges(
        &mut self,
        host: &HalfEdgeMesh,
        keep: Keep,
        patches: &[Patch],
        edges: &mut Vec<Edge>,
    ) -> Result<(), Failure> {
        let renumbered = patches.iter().scan((0, 0), |totals, patch| {
            let (vertices, faces) = *totals;
            *totals = (vertices + patch.vertices.len(), faces + patch.faces.len());
            // In the result, the elements of the earlier patches come before this one's.
            let vertex = move |id: VertexId| if id < patch.first_vertex { id } else { id.plus(vertices) };
            Some((patch, vertex, move |id: FaceId| if id < patch.first_face { id } else { id.shifted(faces) }))
        });
        self.crossings.clear();
        self.welds.clear();
        self.windings.reset(host.vertices.len(), 0);
        for (patch, vertex, _) in renumbered.clone() {
            self.crossings.extend(patch.host_crossings.iter().map(|at| Endpoint { vertex: vertex(at.vertex), ..*at }));
            self.welds.extend(patch.welds.iter().map(|weld| weld.map(vertex)));
            patch.windings.iter().for_each(|&(vertex, winding)| self.windings[vertex] += winding);
        }
        self.crossings.unstable_sort_by(Endpoint::order);

        let added: usize = patches.iter().map(|patch| patch.edges.len()).sum();
        edges.clear();
        edges.reserve(host.edges.len() + self.crossings.len() + added);
        let mut rest = &self.crossings[..];
        for (id, &edge) in host.edges.enumerate() {
            let crossings;
            (crossings, rest) = rest.split_at(rest.iter().take_while(|crossing| crossing.line == id).count());
            clip(edge, edge.ends.map(|end| keep.inclusion(self.windings[end])), crossings, edges)
                .map_err(|check| check.at(host.vertices[edge.ends[0]]))?;
        }
        for (patch, vertex, face) in renumbered {
            let renumber = |edge: &Edge| Edge { ends: edge.ends.map(vertex), faces: edge.faces.map(face) };
            edges.extend(patch.edges.iter().map(renumber));
        }
        Ok(())
    }
}

fn concatenate<'a, T: Copy + 'a>(list: &mut Vec<T>, first: &[T], others: impl Iterator<Item = &'a Vec<T>> + Clone) {
    list.clear();
    list.reserve(first.len() + others.clone().map(Vec::len).sum::<usize>());
    list.extend_from_slice(first);
    others.for_each(|other| list.extend_from_slice(other));
}
