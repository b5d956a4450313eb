//! Divides each dense operand into a *working set*, the faces near another operand, and its [remote
//! regions](crate::boolean::remote). The stages see only the working sets, so a cut costs what it touches. Afterwards
//! the regions that remain are joined to the result.
//!
//! An operand is divided only if it is closed and connected, and mostly remote. The cost is two passes over its corners.

use std::num::Wrapping;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::blocks::{self, Block};
use super::context::Settings;
use super::half_edge::HalfEdgeMesh;
use super::id::{FaceId, Id};
use super::remote::{self, RemoteRegion};
use crate::geometry::topology::{self, FaceCopier, UnionFind, VertexHashes, position_key};
use crate::geometry::{Bounds, Measures, NONE, Solid, tolerance};
use crate::pool::{self, prelude::*};

/// The operands of one operation, of which at least one is divided.
pub struct Division<'a> {
    /// That of the host, and then of each cutter. An operand that has none is loaded whole.
    pub working_sets: Vec<Option<WorkingSet<'a>>>,
    /// In the order of their operands.
    pub regions: Vec<RemoteRegion<'a>>,
}

pub struct WorkingSet<'a> {
    solid: Solid,
    whole: &'a Solid,
    /// For each of its vertices, the index of the region whose rim it is on, among those of its operand, or `NONE`.
    region_at: Vec<u32>,
    /// How many regions the earlier operands have.
    first_region: usize,
    /// The vertices of the whole operand that are on a rim.
    rim: Vec<u32>,
    /// The box and the measures of its operand's regions, in the kernel's frame.
    pub remote_bounds: Bounds,
    remote_measures: Measures,
}

impl<'a> WorkingSet<'a> {
    /// The working set of the operand with this index, and its regions. `None` if it is not to be divided.
    fn of(whole: &'a Solid, operand: usize, mut blocks: Vec<Block>, settings: &Settings) -> Option<Divided<'a>> {
        if !blocks.iter().any(|block| block.is_near) {
            // The operand's inclusion is found at a vertex, so it needs some.
            blocks.first_mut()?.is_near = true;
        }
        let is_closed = blocks.iter().map(|block| block.checksum).sum::<Wrapping<u64>>().0 == 0;
        let (near, far): (Vec<_>, Vec<_>) = blocks.into_iter().partition(|block| block.is_near);
        let near_faces = || near.iter().flat_map(|block| block.faces.clone());
        if !is_closed || 2 * near_faces().count() > whole.faces().len() {
            return None;
        }
        let (is_connected, (groups, group_at)) = pool::join(|| topology::is_connected(whole), || group(whole, far));
        let is_flipped = operand > 0 && settings.operation.flips_cutter();
        let region = |blocks| RemoteRegion::new(whole, operand, blocks, settings.origin, is_flipped);
        let regions: Vec<_> = groups.into_iter().map(region).collect();
        // A region that is closed by itself has no rim to stand for it.
        if !is_connected || regions.iter().any(|region| region.checksum.0 == 0) {
            return None;
        }

        let (solid, sources) = FaceCopier::new(whole).copy_with_sources(near_faces(), |vertex| vertex);
        let working_set = WorkingSet {
            solid,
            whole,
            region_at: sources.iter().map(|&source| group_at[source as usize]).collect(),
            first_region: 0,
            rim: sources.into_iter().filter(|&source| group_at[source as usize] != NONE).collect(),
            remote_bounds: Bounds::around(regions.iter().map(|region| region.bounds)),
            remote_measures: regions.iter().map(|region| region.measures).sum(),
        };
        Some((working_set, regions))
    }

    /// Loads it with its rims, as [`HalfEdgeMesh::load`] would the whole operand, and gives that one's measures.
    fn load(&self, mesh: &mut HalfEdgeMesh, origin: DVec3) -> Measures {
        let measures = mesh.load(&self.solid, origin);
        for edge in mesh.edges.iter_mut().filter(|edge| edge.faces[1] == FaceId::NONE) {
            let [region, other] = edge.ends.map(|end| self.region_at[end.index()]);
            if region == other && region != NONE {
                edge.faces[1] = FaceId::remote(self.first_region + region as usize);
            }
        }
        mesh.link();
        measures + self.remote_measures
    }
}

/// Loads an operand's working set if it has one, and otherwise all of it. Gives the measures of the `whole`.
#[inline]
pub fn load(whole: &Solid, working_set: Option<&WorkingSet>, mesh: &mut HalfEdgeMesh, origin: DVec3) -> Measures {
    match working_set {
        Some(working_set) => working_set.load(mesh, origin),
        None => mesh.load(whole, origin),
    }
}

type Divided<'a> = (WorkingSet<'a>, Vec<RemoteRegion<'a>>);

/// Groups the `blocks` that share vertices. It also gives the group at each vertex, or `NONE`.
fn group(solid: &Solid, blocks: Vec<Block>) -> (Vec<Vec<Block>>, Vec<u32>) {
    let (mut sets, mut at_vertex) = (UnionFind::new(blocks.len()), vec![NONE; solid.vertices.len()]);
    for (number, block) in (0..).zip(&blocks) {
        for &corner in solid.corners_of(block.faces.clone()) {
            let earlier = std::mem::replace(&mut at_vertex[corner as usize], number);
            if earlier != NONE && earlier != number {
                sets.union(earlier, number);
            }
        }
    }
    let (sets, mut group_of) = (sets.into_sets(), vec![NONE; blocks.len()]);
    for (group, members) in (0..).zip(&sets) {
        members.iter().for_each(|&block| group_of[block as usize] = group);
    }
    at_vertex.iter_mut().for_each(|entry| *entry = group_of.get(*entry as usize).copied().unwrap_or(NONE));
    let members = |set: Vec<u32>| set.into_iter().map(|block| blocks[block as usize].clone()).collect();
    (sets.into_iter().map(members).collect(), at_vertex)
}

impl<'a> Division<'a> {
    /// `None` if no operand is to be divided.
    pub fn of(host: &'a Solid, cutters: &[&'a Solid], settings: &Settings) -> Option<Division<'a>> {
        let all = || std::iter::once(host).chain(cutters.iter().copied());
        let has_curves = |solid: &Solid| solid.faces().any(|face| face.appearance.smooth);
        // Refaceting reads the whole host, and replaces whole cutters.
        let may_refacet = || has_curves(host) && cutters.iter().any(|cutter| has_curves(cutter));
        if !all().any(blocks::is_dense) || !all().all(Solid::is_in_range) || may_refacet() {
            return None;
        }
        let operands: Vec<_> = all().collect();
        // Aligning moves a face by up to the tolerance, and slides a vertex further along faces that meet at a slant.
        let margin = settings.batch_gap() / tolerance::MIN_CONSTRAINT_SINE;
        let blocks = blocks::divide(&operands, settings.origin, margin).into_par_iter().enumerate();
        let divided: Vec<_> =
            blocks.map(|(operand, blocks)| WorkingSet::of(operands[operand], operand, blocks, settings)).collect();

        let mut division = Division { working_sets: Vec::with_capacity(divided.len()), regions: Vec::new() };
        for each in divided {
            let first_region = division.regions.len();
            let (working_set, regions) = each.unzip();
            division.regions.extend(regions.into_iter().flatten());
            division.working_sets.push(working_set.map(|set| WorkingSet { first_region, ..set }));
        }
        (!division.regions.is_empty()).then_some(division)
    }

    /// The solid of `host` and the regions that are part of it. `None` if they do not close together.
    pub fn join(&self, host: &mut HalfEdgeMesh, settings: &Settings) -> Option<Solid> {
        let kept: Vec<_> = remote::regions_in(host, &self.regions).map(|region| &self.regions[region]).collect();
        let on_rims = host.edges.iter().filter(|edge| edge.is_rim()).flat_map(|edge| edge.ends);
        let on_rims: FxHashMap<_, _> = on_rims.map(|vertex| (position_key(host.vertices[vertex]), vertex.0)).collect();
        let mut solid = host.build_solid(settings.origin)?;

        // For each operand with a region that is kept, the index in `solid` of each of its vertices.
        let mut operands = Vec::new();
        for regions in kept.chunk_by(|a, b| a.operand == b.operand) {
            let WorkingSet { whole, rim, .. } = self.working_sets[regions[0].operand].as_ref()?;
            let mut indices = vec![NONE; whole.vertices.len()];
            for &vertex in rim {
                let point = whole.vertices[vertex as usize];
                if let Some(&index) = on_rims.get(&position_key(point - settings.origin)) {
                    // The way to the kernel's frame and back may have rounded it.
                    (indices[vertex as usize], solid.vertices[index as usize]) = (index, point);
                }
            }
            operands.push((whole, regions, indices));
        }
        let hashes = VertexHashes::of(&solid);
        let of_regions = kept.iter().map(|region| if region.is_flipped { -region.checksum } else { region.checksum });
        if solid.faces().map(|face| hashes.checksum(face)).chain(of_regions).sum::<Wrapping<u64>>().0 != 0 {
            return None;
        }

        let (mut vertices, faces) = (
            std::mem::take(&mut solid.vertices),
            kept.iter().flat_map(|region| region.faces()).map(|faces| faces.len()).sum(),
        );
        solid.reserve(faces, 3 * faces);
        vertices.reserve(faces / 2);
        for (whole, regions, mut indices) in operands {
            let mut index = |corner: u32| {
                if indices[corner as usize] == NONE {
                    indices[corner as usize] = vertices.len() as u32;
                    vertices.push(whole.vertices[corner as usize]);
                }
                indices[corner as usize]
            };
            let (first, RemoteRegion { operand, is_flipped, .. }) = (solid.faces().len(), regions[0]);
            let appearance = |own| if *operand == 0 { own } else { settings.operation.appearance(own) };
            for faces in regions.iter().flat_map(|region| region.faces()) {
                solid.append_faces(whole, faces, &mut index, appearance);
            }
            if *is_flipped {
                let end = solid.faces().len();
                (first..end).for_each(|face| solid.flip_face(face));
            }
        }
        solid.vertices = vertices;
        Some(solid)
    }
}

#[cfg(test)]
mod tests;
