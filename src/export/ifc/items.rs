//! Writes cut pieces as representation items: face sets, or in IFC2X3 B-reps.

use glam::DVec3;

use super::edit::Edit;
use super::polygons::simple_faces;
use super::text::{RecordText, list, tuple};
use crate::geometry::repair::weld;
use crate::geometry::topology::{EdgeTable, FaceCopier, connected_components, lumps};
use crate::geometry::{Face, Solid, tolerance};
use crate::ifc::style::Style;
use crate::ifc::{Attr, Class, Schema};
use crate::shape::Piece;
use crate::sort::Sort;

/// The records of one shape, with consecutive ids. The first is an item.
pub struct ItemRecords {
    pub first_id: u64,
    pub records: Vec<RecordText>,
    /// The id of each item, and that of the item it was cut from.
    pub items: Vec<(u64, u64)>,
    /// The `RepresentationType` that suits them, with its quotes.
    pub kind: &'static str,
}

impl ItemRecords {
    pub fn new(edit: &Edit, pieces: &[Piece], first_id: u64) -> ItemRecords {
        let is_ifc2x3 = edit.document.schema == Schema::Ifc2x3;
        let kind = if is_ifc2x3 { "'Brep'" } else { "'Tessellation'" };
        let mut items = ItemRecords { first_id, records: Vec::new(), items: Vec::new(), kind };
        for piece in pieces {
            let solid = simple_faces(&piece.solid);
            let mut writer = ItemWriter { out: &mut items, edit, piece };
            if solid.is_empty() {
                continue;
            } else if !is_ifc2x3 {
                writer.face_set(&FaceCopier::new(&solid).copy(0..solid.faces().len()));
            } else if EdgeTable::of(&solid).is_closed() {
                lumps(&solid).into_iter().for_each(|lump| writer.lump(lump.outer, &lump.cavities));
            } else {
                writer.surface_model(&connected_components(&solid, |_| true));
            }
        }
        items
    }

    pub fn ids(&self) -> Vec<u64> {
        self.items.iter().map(|&(item, _)| item).collect()
    }
}

/// Writes the items of one piece.
struct ItemWriter<'a> {
    out: &'a mut ItemRecords,
    edit: &'a Edit<'a>,
    piece: &'a Piece,
}

impl ItemWriter<'_> {
    fn add(&mut self, class: Class, attributes: impl AsRef<[u8]>) -> u64 {
        self.out.records.push(RecordText::new(class, attributes));
        self.out.first_id + self.out.records.len() as u64 - 1
    }

    /// Writes an item and its style before the records that it refers to, which `attributes` adds.
    fn item(&mut self, class: Class, attributes: impl FnOnce(&mut Self) -> String) -> u64 {
        let (slot, item) = (self.out.records.len(), self.add(class, ""));
        self.out.items.push((item, self.piece.item));
        let styled = self.edit.annotations(self.piece.item, Class::IfcStyledItem).next();
        // The old item's own styles may say more than a colour, so they are preferred.
        match styled.and_then(|styled| self.edit.document.entity(styled)) {
            Some(styled)
                if self
                    .piece
                    .style
                    .filter(|style| style.rgba().is_some())
                    .is_none_or(|style| self.has_style(styled.id, style)) =>
            {
                let [styles, name] = styled.fields([Attr::Styles, Attr::Name]).map(|field| field.value.source());
                self.add(Class::IfcStyledItem, [format!("#{item}").as_bytes(), styles, name].join(&b','));
            }
            _ => self.style(item, self.piece.style),
        }
        self.out.records[slot] = RecordText::new(class, attributes(self));
        item
    }

    /// Whether a styled item has this style, directly or through an assignment.
    fn has_style(&self, styled: u64, style: Style) -> bool {
        let styles = |owner| self.edit.targets(owner, Attr::Styles);
        style.id().is_some_and(|id| styles(styled).into_iter().any(|entry| entry == id || styles(entry).contains(&id)))
    }

    fn style(&mut self, target: u64, style: Option<Style>) {
        let Some(mut style) = style.and_then(Style::id) else { return };
        if self.edit.document.schema == Schema::Ifc2x3 {
            style = self.add(Class::IfcPresentationStyleAssignment, list(&[style]));
        }
        self.add(Class::IfcStyledItem, format!("#{target},(#{style}),$"));
    }

    /// Writes a face, with a style if it differs from the piece's.
    fn face(&mut self, face: Face, class: Class, attributes: String) -> u64 {
        let id = self.add(class, attributes);
        self.style(id, self.piece.style_of(face.appearance).filter(|&style| Some(style) != self.piece.style));
        id
    }

    fn face_set(&mut self, solid: &Solid) {
        let item = self.item(Class::IfcPolygonalFaceSet, |writer| {
            let points = tuple(solid.vertices.iter().map(|&vertex| writer.coordinates(vertex)));
            let tags = if writer.edit.document.schema == Schema::Ifc4x3 { ",$" } else { "" };
            let points = writer.add(Class::IfcCartesianPointList3D, points + tags);
            let faces: Vec<u64> = solid.faces().map(|face| writer.indexed_face(face)).collect();
            format!("#{points},{},{},$", if EdgeTable::of(solid).is_manifold() { ".T." } else { ".F." }, list(&faces))
        });
        self.colour_map(item, solid);
    }

    fn indexed_face(&mut self, face: Face) -> u64 {
        let mut loops = face.loops().map(|ring| tuple(ring.iter().map(|corner| corner + 1)));
        let outline = loops.next().unwrap_or_default();
        match loops.len() {
            0 => self.face(face, Class::IfcIndexedPolygonalFace, outline),
            _ => self.face(face, Class::IfcIndexedPolygonalFaceWithVoids, format!("{outline},{}", tuple(loops))),
        }
    }

    /// Keeps the colours that came from a colour map. Faces that have none, such as reveals, take the first.
    fn colour_map(&mut self, item: u64, solid: &Solid) {
        let styles: Vec<_> = solid.faces().map(|face| self.piece.style_of(face.appearance)).collect();
        let Some(&Style::Colour(first)) = styles.iter().flatten().find(|style| matches!(style, Style::Colour(_)))
        else {
            return;
        };
        let faces: Vec<_> = styles.iter().map(|style| style.filter(|style| style.rgba().is_some())).collect();
        let mut palette: Vec<Style> = faces.iter().flatten().copied().collect();
        palette.stable_sort();
        palette.dedup();
        let colours = tuple(
            palette.iter().filter_map(|style| style.rgba()).map(|rgba| tuple(rgba.to_array()[..3].iter().map(real))),
        );
        let colours = self.add(Class::IfcColourRgbList, colours);
        let indices = tuple(
            faces.iter().map(|style| palette.partition_point(|&s| s < style.unwrap_or(Style::Colour(first))) + 1),
        );
        self.add(Class::IfcIndexedColourMap, format!("#{item},{},#{colours},{indices}", real(first.opacity())));
    }

    /// Writes a B-rep, unless the lump touches itself along an edge: an `IfcClosedShell` uses each edge exactly twice.
    fn lump(&mut self, mut outer: Solid, cavities: &[Solid]) {
        // A validator tells edges apart by their coordinates.
        let is_manifold = |shell: &Solid| {
            let mut welded = shell.clone();
            weld(&mut welded, tolerance::WRITTEN_RESOLUTION);
            EdgeTable::of(&welded).is_manifold()
        };
        if cavities.iter().chain([&outer]).all(is_manifold) {
            return self.brep(&outer, cavities);
        }
        // In a surface model, a cavity that had a shell of its own would be read as a second solid.
        cavities.iter().for_each(|cavity| outer.append(cavity));
        self.surface_model(&[outer]);
    }

    fn brep(&mut self, outer: &Solid, cavities: &[Solid]) {
        let class = if cavities.is_empty() { Class::IfcFacetedBrep } else { Class::IfcFacetedBrepWithVoids };
        self.item(class, |writer| {
            let outer = writer.shell(Class::IfcClosedShell, outer);
            let voids: Vec<u64> = cavities.iter().map(|cavity| writer.shell(Class::IfcClosedShell, cavity)).collect();
            if voids.is_empty() { format!("#{outer}") } else { format!("#{outer},{}", list(&voids)) }
        });
    }

    fn surface_model(&mut self, shells: &[Solid]) {
        self.out.kind = "'SurfaceModel'";
        self.item(Class::IfcShellBasedSurfaceModel, |writer| {
            list(&shells.iter().map(|shell| writer.shell(Class::IfcOpenShell, shell)).collect::<Vec<_>>())
        });
    }

    fn shell(&mut self, class: Class, shell: &Solid) -> u64 {
        let points: Vec<u64> =
            shell.vertices.iter().map(|&vertex| self.add(Class::IfcCartesianPoint, self.coordinates(vertex))).collect();
        let mut faces = Vec::with_capacity(shell.faces().len());
        for face in shell.faces() {
            let mut bounds = Vec::new();
            for ring in face.loops() {
                let corners: Vec<u64> = ring.iter().map(|&corner| points[corner as usize]).collect();
                let polygon = self.add(Class::IfcPolyLoop, list(&corners));
                let class = if bounds.is_empty() { Class::IfcFaceOuterBound } else { Class::IfcFaceBound };
                bounds.push(self.add(class, format!("#{polygon},.T.")));
            }
            faces.push(self.face(face, Class::IfcFace, list(&bounds)));
        }
        self.add(class, list(&faces))
    }

    /// A point in the file's unit, rounded to the written resolution.
    fn coordinates(&self, point: DVec3) -> String {
        let metres = self.edit.document.units.metres;
        let steps = 10f64.powi((metres / tolerance::WRITTEN_RESOLUTION).log10().round() as i32);
        // Adding zero turns -0 into 0.
        tuple(point.to_array().map(|coordinate| real((coordinate / metres * steps).round() / steps + 0.0)))
    }
}

/// A STEP real, which must have its point.
fn real(number: impl ToString) -> String {
    let text = number.to_string();
    if text.contains('.') { text } else { text + "." }
}
