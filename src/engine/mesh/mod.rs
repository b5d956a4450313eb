//! Triangulates a shape into meshes, and places them as instances. Faces share a mesh if they have the same style
//! and their pieces are all closed or all open.

mod material;

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec3};
use rustc_hash::FxHashMap;

pub(super) use material::MaterialKey;

use super::cache::{Cache, MeshInterner};
use super::context::Context;
use crate::geometry::{Bounds, tolerance};
use crate::ifc::style::Style;
use crate::scene::{Instance, Material, Mesh, Mesher};
use crate::shape::{Piece, Shape};

/// The meshes of some pieces. Their positions are relative to `anchor`, so that they stay precise in `f32`.
struct MeshSet {
    anchor: DVec3,
    meshes: Vec<(Option<Style>, Arc<Mesh>)>,
}

/// The meshes and materials that the builders of all threads share.
#[derive(Default)]
pub(super) struct MeshCache {
    /// By the STEP id of an `IfcRepresentationMap`, and by the bits of the matrix that is baked into the vertices.
    mapped: Cache<(u64, [u64; 9]), MeshSet>,
    /// By name and by the bits of the colour.
    materials: Cache<(String, [u32; 4]), Material>,
}

/// The faces of one piece that have one style.
struct FaceGroup {
    style: Option<Style>,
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
    groups: Vec<FaceGroup>,
    materials: FxHashMap<MaterialKey, Arc<Material>>,
}

impl<'c> MeshBuilder<'c> {
    pub fn new(context: &'c Context, cache: &'c MeshCache, interner: Option<&'c MeshInterner>) -> MeshBuilder<'c> {
        let mesher = Mesher::new(context.options.angular_deflection);
        MeshBuilder { context, cache, interner, mesher, groups: Vec::new(), materials: FxHashMap::default() }
    }

    /// Discards the buffers, which a panic may have left half filled.
    pub fn reset(&mut self) {
        *self = MeshBuilder::new(self.context, self.cache, self.interner);
    }

    /// The instances of a shape that is in the frame `placement`. Faces without a style get the material `default`.
    pub fn instances(&mut self, shape: &Shape, placement: &DAffine3, default: MaterialKey) -> Vec<Instance> {
        let mut instances = Vec::new();
        shape.visit(|each| match each.map {
            None => {
                let set = self.triangulate(&each.shape.pieces);
                self.place(&set, placement, default, &mut instances);
            }
            Some(map) => {
                let (baked, kept) = factor(each.transform.matrix3);
                let set = self.mapped(map, &each.shape.pieces, baked);
                let placement = *placement * DAffine3::from_mat3_translation(kept, each.transform.translation);
                self.place(&set, &placement, each.style.map_or(default, MaterialKey::Styled), &mut instances);
            }
        });
        instances
    }

    /// The meshes of an `IfcRepresentationMap` with `baked` applied, shared by the mapped items that have both.
    fn mapped(&mut self, map: u64, pieces: &[Piece], baked: DMat3) -> Arc<MeshSet> {
        self.cache.mapped.get((map, baked.to_cols_array().map(f64::to_bits)), || {
            if baked == DMat3::IDENTITY {
                return self.triangulate(pieces);
            }
            let mut pieces = pieces.to_vec();
            pieces.iter_mut().for_each(|piece| piece.solid.transform(&DAffine3::from_mat3(baked)));
            self.triangulate(&pieces)
        })
    }

    fn triangulate(&mut self, pieces: &[Piece]) -> MeshSet {
        let bounds = Bounds::around(pieces.iter().map(|piece| piece.solid.bounds()));
        let far = bounds.centre().length() > tolerance::MESH_REACH * bounds.size().length();
        let anchor = if far { bounds.centre() } else { DVec3::ZERO };

        self.groups.clear();
        pieces.iter().enumerate().for_each(|(number, piece)| add_face_groups(number, piece, &mut self.groups));
        let key = |group: &FaceGroup| (group.style, group.two_sided);
        self.groups.sort_by_key(key);
        let mut meshes = Vec::new();
        for same_style in self.groups.chunk_by(|a, b| key(a) == key(b)) {
            for FaceGroup { piece, faces, .. } in same_style {
                let solid = &pieces[*piece].solid;
                match faces {
                    Some(faces) => self.mesher.add(solid, faces.iter().map(|&face| solid.face(face as usize)), anchor),
                    None => self.mesher.add(solid, solid.faces(), anchor),
                }
            }
            let keep = |mesh: &mut Mesh| match self.interner {
                Some(interner) => interner.intern(mesh),
                None => Arc::new(mesh.detach()),
            };
            meshes.extend(self.mesher.finish(same_style[0].two_sided, keep).map(|mesh| (same_style[0].style, mesh)));
        }
        MeshSet { anchor, meshes }
    }

    fn place(&mut self, set: &MeshSet, placement: &DAffine3, default: MaterialKey, out: &mut Vec<Instance>) {
        let placement = DAffine3 { translation: placement.transform_point3(set.anchor), ..*placement };
        if out.is_empty() {
            out.reserve_exact(set.meshes.len());
        }
        for (style, mesh) in &set.meshes {
            out.push(Instance::new(mesh.clone(), self.material(style.map_or(default, MaterialKey::Styled)), placement));
        }
    }

    fn material(&mut self, key: MaterialKey) -> Arc<Material> {
        let shared = || {
            let material = key.material(&self.context.model.document);
            self.cache.materials.get((material.name.clone(), material.color.map(f32::to_bits)), || material)
        };
        self.materials.entry(key).or_insert_with(shared).clone()
    }
}

fn add_face_groups(number: usize, piece: &Piece, groups: &mut Vec<FaceGroup>) {
    let group = |style, faces| FaceGroup { style, two_sided: !piece.closed, piece: number, faces };
    if piece.palette.is_empty() {
        return groups.push(group(piece.style, None));
    }
    let mut by_style: FxHashMap<Option<Style>, Vec<u32>> = FxHashMap::default();
    for (face, index) in piece.solid.faces().zip(0..) {
        by_style.entry(piece.style_of(face.appearance)).or_default().push(index);
    }
    groups.extend(by_style.into_iter().map(|(style, faces)| group(style, Some(faces))));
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
