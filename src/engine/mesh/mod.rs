//! Triangulates a shape into meshes, and places them as instances. Faces share a mesh if they have the same look
//! and their pieces are all closed or all open.

mod edges;
mod layer;
mod material;
mod panes;

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;

pub(super) use material::Owner;

use self::edges::EdgeBuilder;
use self::material::{Look, MaterialKey};
use super::cache::{Cache, MeshInterner};
use super::context::Context;
use super::options::Options;
use crate::diagnostic::{Code, Fault};
use crate::geometry::budget::cost;
use crate::geometry::{Bounds, Flaws, tolerance};
use crate::ifc::style::Style;
use crate::scene::{Instance, Material, Mesh, Mesher};
use crate::shape::{MapKey, Piece, Shape};
use crate::sort::Sort;

/// The meshes of some pieces. Their positions are relative to `anchor`, so that they stay precise in `f32`.
struct MeshSet {
    anchor: DVec3,
    meshes: Vec<(Look, Arc<Mesh>)>,
    /// Those of each item that has any, by its STEP id.
    flaws: Vec<(u64, Flaws)>,
}

impl MeshSet {
    /// Adds its flaws to those of each item, with their widths in world metres.
    fn add_flaws(&self, placement: &DAffine3, by_item: &mut BTreeMap<u64, Flaws>) {
        for &(item, flaws) in &self.flaws {
            let fold_width = flaws.fold_width * placement.matrix3.x_axis.length();
            by_item.entry(item).or_default().add(Flaws { fold_width, ..flaws });
        }
    }
}

/// The meshes and materials that the builders of all threads share.
#[derive(Default)]
pub(super) struct MeshCache {
    /// By `IfcRepresentationMap` and scale, by the bits of the matrix that is baked into the vertices, and by whether
    /// panes were looked for.
    mapped: Cache<(MapKey, [u64; 9], bool), MeshSet>,
    /// By name, and by the bits of the colour, the roughness and the metalness.
    materials: Cache<(String, [u32; 4], [u32; 2]), Material>,
}

impl MeshCache {
    /// The one copy of a material.
    fn shared(&self, material: Material) -> Arc<Material> {
        let finish = [material.roughness, material.metallic].map(f32::to_bits);
        self.materials.get((material.name.clone(), material.color.map(f32::to_bits), finish), || material)
    }
}

/// The faces of one piece that have one look.
struct FaceGroup {
    look: Look,
    two_sided: bool,
    piece: usize,
    /// `None` for all of them.
    faces: Option<Vec<u32>>,
}

/// Makes instances on one thread, reusing its buffers. With an interner, equal meshes are shared.
pub(super) struct MeshBuilder<'c> {
    context: &'c Context,
    cache: &'c MeshCache,
    interner: Option<&'c MeshInterner>,
    mesher: Mesher,
    /// `None` unless edges are asked for.
    edges: Option<EdgeBuilder>,
    groups: Vec<FaceGroup>,
    materials: FxHashMap<MaterialKey, Arc<Material>>,
}

impl<'c> MeshBuilder<'c> {
    pub fn new(context: &'c Context, cache: &'c MeshCache, interner: Option<&'c MeshInterner>) -> MeshBuilder<'c> {
        let mesher = Mesher::new(context.options.angular_deflection);
        let Options { edges, circle_segments, angular_deflection, .. } = context.options;
        let chord_angle = circle_segments.map_or(0.0, |count| TAU / f64::from(count));
        let edges = edges.then(|| EdgeBuilder::new(angular_deflection.max(chord_angle)));
        MeshBuilder { context, cache, interner, mesher, edges, groups: Vec::new(), materials: FxHashMap::default() }
    }

    /// Discards the buffers, which a panic may have left half filled.
    pub fn reset(&mut self) {
        *self = MeshBuilder::new(self.context, self.cache, self.interner);
    }

    /// The instances of a shape that is in the frame `placement`. Adds a fault for each item that the triangulator
    /// fell short on.
    pub fn instances(
        &mut self,
        shape: &Shape,
        placement: &DAffine3,
        owner: Owner,
        faults: &mut Vec<Fault>,
    ) -> Vec<Instance> {
        let (mut instances, mut flaws) = (Vec::new(), BTreeMap::new());
        let is_window = owner.is_window(self.context.model.document.schema);
        shape.visit(|each| match each.map {
            None => {
                let set = self.triangulate(&each.shape.pieces, is_window);
                set.add_flaws(placement, &mut flaws);
                self.place(&set, placement, None, owner, &mut instances);
            }
            Some(map) => {
                let (baked, kept) = factor(each.transform.matrix3);
                let finds_panes = is_window && each.style.and_then(Style::rgba).is_none();
                let set = self.mapped(map, &each.shape.pieces, baked, finds_panes);
                let placement = *placement * DAffine3::from_mat3_translation(kept, each.transform.translation);
                set.add_flaws(&placement, &mut flaws);
                self.place(&set, &placement, each.style, owner, &mut instances);
            }
        });
        flaws.into_iter().for_each(|(item, flaws)| report(item, flaws, self.context.options.tolerance, faults));
        instances
    }

    /// The meshes of an `IfcRepresentationMap` with `baked` applied, shared by the mapped items that have both.
    fn mapped(&mut self, map: MapKey, pieces: &[Piece], baked: DMat3, finds_panes: bool) -> Arc<MeshSet> {
        let key = (map, baked.to_cols_array().map(f64::to_bits), finds_panes);
        self.cache.mapped.get_within(key, self.context.budget(), |budget| {
            let corners: usize = pieces.iter().map(|piece| piece.solid.corners().len()).sum();
            let pieces = if budget.spend(cost::ITEM + cost::TRIANGLE * corners) { pieces } else { &[] };
            if baked == DMat3::IDENTITY {
                return self.triangulate(pieces, finds_panes);
            }
            let mut pieces = pieces.to_vec();
            pieces.iter_mut().for_each(|piece| piece.solid.transform(&DAffine3::from_mat3(baked)));
            self.triangulate(&pieces, finds_panes)
        })
    }

    fn triangulate(&mut self, pieces: &[Piece], finds_panes: bool) -> MeshSet {
        let pieces = &*if self.edges.is_some() { edges::wound_alike(pieces) } else { pieces.into() };
        let bounds = Bounds::around(pieces.iter().map(|piece| piece.solid.bounds()));
        let far = bounds.centre().length() > tolerance::MESH_REACH * bounds.size().length();
        let anchor = if far { bounds.centre() } else { DVec3::ZERO };

        self.groups.clear();
        let window = finds_panes.then(|| panes::window_normal(pieces)).flatten();
        for (number, piece) in pieces.iter().enumerate() {
            add_face_groups(number, piece, window, &mut self.groups);
        }
        let key = |group: &FaceGroup| (group.look, group.two_sided);
        self.groups.stable_sort_by_key(key);
        let (mut meshes, mut flaws) = (Vec::new(), Vec::new());
        let by_mesh = self.groups.chunk_by(|a, b| key(a) == key(b));
        let edges = self.edges.as_mut().map(|builder| builder.edges(pieces, by_mesh.clone()));
        for (number, alike) in by_mesh.enumerate() {
            for FaceGroup { piece, faces, .. } in alike {
                let solid = &pieces[*piece].solid;
                let found = match faces {
                    Some(faces) => self.mesher.add(solid, faces.iter().map(|&face| solid.face(face as usize)), anchor),
                    None => self.mesher.add(solid, solid.faces(), anchor),
                };
                if found != Flaws::default() {
                    flaws.push((pieces[*piece].item, found));
                }
            }
            if let Some(edges) = edges {
                self.mesher.set_edges(&edges[number], anchor);
            }
            let keep = |mesh: &mut Mesh| match self.interner {
                Some(interner) => interner.intern(mesh),
                None => Arc::new(mesh.detach()),
            };
            meshes.extend(self.mesher.finish(alike[0].two_sided, keep).map(|mesh| (alike[0].look, mesh)));
        }
        MeshSet { anchor, meshes, flaws }
    }

    /// `outer` is the style of the mapped items that lead to the set.
    fn place(
        &mut self,
        set: &MeshSet,
        placement: &DAffine3,
        outer: Option<Style>,
        owner: Owner,
        out: &mut Vec<Instance>,
    ) {
        let placement = DAffine3 { translation: placement.transform_point3(set.anchor), ..*placement };
        if out.is_empty() {
            out.reserve_exact(set.meshes.len());
        }
        for (look, mesh) in &set.meshes {
            let look = Look { style: Style::within(look.style, outer), ..*look };
            let material = self.material(MaterialKey::new(look, owner, self.context));
            out.push(Instance::new(mesh.clone(), material, placement));
        }
    }

    fn material(&mut self, key: MaterialKey) -> Arc<Material> {
        self.materials.entry(key).or_insert_with(|| self.cache.shared(key.material(self.context))).clone()
    }
}

/// A fold no wider than the tolerance is a sliver that cannot be seen, and gives no fault.
fn report(item: u64, flaws: Flaws, tolerance: f64, faults: &mut Vec<Fault>) {
    if flaws.fold_width > tolerance {
        let width = flaws.fold_width * 1000.0;
        let message = format!("#{item} has a face that crosses itself; its triangles overlap by about {width:.1} mm");
        faults.push(Fault::new(Code::FoldedFace, item, message));
    }
    if flaws.is_limited {
        let message = format!("#{item} has a face with too many edges near one corner for all to be examined");
        faults.push(Fault::new(Code::TriangulationLimit, item, message));
    }
}

/// `window` is the normal of the window's plane, if panes are looked for.
fn add_face_groups(number: usize, piece: &Piece, window: Option<DVec3>, groups: &mut Vec<FaceGroup>) {
    let group = |look, faces| FaceGroup { look, two_sided: !piece.closed, piece: number, faces };
    if piece.palette.is_empty() && window.is_none() {
        return groups.push(group(Look { style: piece.style, is_pane: false }, None));
    }
    let glazing = window.map(|normal| panes::glazing(&piece.solid, normal));
    let mut by_look: FxHashMap<Look, Vec<u32>> = FxHashMap::default();
    for (face, index) in piece.solid.faces().zip(0..) {
        let style = piece.style_of(face.appearance);
        let is_pane = glazing.as_ref().is_some_and(|is| is[index as usize] && style.and_then(Style::rgba).is_none());
        by_look.entry(Look { style, is_pane }).or_default().push(index);
    }
    groups.extend(by_look.into_iter().map(|(look, faces)| group(look, Some(faces))));
}

/// Factors a linear map into a part to bake into the vertices, followed by a rotation with uniform scale. All mirrored
/// uses of a shape have the same first part, and so share a mesh.
fn factor(linear: DMat3) -> (DMat3, DMat3) {
    let products = linear.transpose() * linear;
    let square = products.x_axis.x;
    if !(square.is_normal() && products.abs_diff_eq(DMat3::IDENTITY * square, square * tolerance::SIMILARITY)) {
        return (linear, DMat3::IDENTITY);
    }
    let mirror = DMat3::from_diagonal(DVec3::new(linear.determinant().signum(), 1.0, 1.0));
    (mirror, linear * mirror)
}
