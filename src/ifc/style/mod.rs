//! Which style each face is drawn in.
//!
//! In order of precedence it is that of the face, of its item, of a mapped item above that, of the material that the
//! item's shape aspect names, of the product's or its type's material, and of the presentation layer.

mod faults;
pub mod layers;
mod material;
mod surface;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use self::faults::Faults;
use self::material::{MaterialStyles, Materials, Member, Name, Names, Styled};
use self::surface::{Rgba, SurfaceStyle, Surfaces};
use super::{Attr, Class, Document, Entity, material_set};
use crate::diagnostic::Fault;
use crate::geometry::parallel::get_or_build;
use crate::pool::prelude::*;

/// The fewest records that one task reads, so that a small file is read on one thread.
const MIN_RECORDS_PER_TASK: usize = 1024;

/// What the file says about the look of a face or an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Style {
    /// A colour of a colour map.
    Colour(Rgba),
    /// An `IfcSurfaceStyle`, by its STEP id, with its base colour.
    Surface(u64, Rgba),
    /// An item with no style of its own, which is in a shape aspect or on a presentation layer that has a style.
    /// Products with different materials may share the item, so this is [resolved](Styles::resolve) for each.
    Indirect { aspect: Option<Name>, layer_style: Option<u64> },
}

impl Style {
    /// A colour without an `IfcSurfaceStyle`. Values are clamped to the range from zero to one.
    pub fn colour(rgb: [f64; 3], opacity: f64) -> Style {
        Style::Colour(Rgba::new(rgb, opacity))
    }

    /// The STEP id of its `IfcSurfaceStyle`, if it is one.
    pub fn id(self) -> Option<u64> {
        if let Style::Surface(id, _) = self { Some(id) } else { None }
    }

    /// `None` if it is indirect.
    pub fn rgba(self) -> Option<Rgba> {
        match self {
            Style::Colour(rgba) | Style::Surface(_, rgba) => Some(rgba),
            Style::Indirect { .. } => None,
        }
    }

    /// The style of an item that has `inner`, within a mapped item or a representation that has `outer`.
    #[inline]
    pub fn within(inner: Option<Style>, outer: Option<Style>) -> Option<Style> {
        match (inner, outer) {
            (Some(Style::Indirect { aspect, layer_style }), Some(Style::Indirect { aspect: a, layer_style: l })) => {
                Some(Style::Indirect { aspect: aspect.or(a), layer_style: layer_style.or(l) })
            }
            (Some(Style::Indirect { .. }), Some(_)) => outer,
            _ => inner.or(outer),
        }
    }
}

/// The style of each item and product. An unreadable style counts as none.
#[derive(Default)]
pub struct Styles {
    surfaces: Surfaces,
    items: FxHashMap<u64, Style>,
    /// By the id of an item or a representation.
    indirect: FxHashMap<u64, Style>,
    styled: Styled,
    /// Only those of which some member has a style.
    materials: Materials<MaterialStyles>,
    /// The members of all of them, read when a name is first asked for.
    members: OnceLock<Materials<Vec<Member>>>,
    /// Read when a layer set is first asked for.
    associations: OnceLock<layers::Associations>,
    /// The `IfcIndexedColourMap` of each face set that has one.
    colour_maps: FxHashMap<u64, u64>,
    /// Whether any face has a style of its own, which few files do.
    has_styled_faces: bool,
    /// The values that could not be read, and the references that could not be followed. None loses geometry.
    pub faults: Vec<Fault>,
}

impl Styles {
    pub fn new(document: &Document) -> Styles {
        let all = document.select(&[
            Class::IfcSurfaceStyle,
            Class::IfcStyledItem,
            Class::IfcIndexedColourMap,
            Class::IfcPresentationLayerWithStyle,
            Class::IfcShapeAspect,
            Class::IfcMaterialDefinitionRepresentation,
            Class::IfcRelAssociatesMaterial,
            Class::IfcRelDefinesByType,
        ]);
        let of_class = |class: Class| all.iter().copied().filter(move |entity| entity.class == class);
        let mut faults = Faults::default();
        let mapped = |map: Entity| Some((map.get(Attr::MappedTo).value.reference()?, map.id));
        let mut styles = Styles {
            surfaces: Surfaces::new(of_class(Class::IfcSurfaceStyle), &mut faults),
            colour_maps: of_class(Class::IfcIndexedColourMap).filter_map(mapped).collect(),
            ..Styles::default()
        };
        styles.read_styled_items(&all, &mut faults);
        of_class(Class::IfcPresentationLayerWithStyle).for_each(|layer| styles.read_layer(layer, &mut faults));

        let definitions = of_class(Class::IfcMaterialDefinitionRepresentation);
        styles.styled = material::styled(definitions, &styles.surfaces, &mut faults);
        if !styles.styled.is_empty() {
            let mut names = Names::default();
            let mut in_aspects = Vec::new();
            for aspect in of_class(Class::IfcShapeAspect) {
                styles.list_unstyled_items(aspect, &mut names, &mut in_aspects);
            }
            styles.materials = Materials::new(&all, &styles.styled, &names, &mut faults, MaterialStyles::of);
            // An aspect that names no material would only split its product's meshes.
            let used = styles.materials.names();
            for (item, name) in in_aspects.into_iter().filter(|(_, name)| used.contains(name)) {
                styles.add_indirect(item, Some(name), None);
            }
        }
        styles.faults = faults.finish();
        styles
    }

    /// Reads each `IfcStyledItem` among `all`, and each of its subtypes in IFC2X3.
    fn read_styled_items(&mut self, all: &[Entity], faults: &mut Faults) {
        let read = |(mut found, mut faults): (Vec<_>, Faults), styled: &Entity| {
            let [item, styles] = styled.fields([Attr::Item, Attr::Styles]);
            if let Some(item) = faults.follow(item) {
                found.extend(self.surfaces.best(styles, &mut faults).map(|style| (item.id, is_face(item), style)));
            }
            (found, faults)
        };
        let styled = all.par_iter().with_min_len(MIN_RECORDS_PER_TASK).filter(|each| each.is_a(Class::IfcStyledItem));
        let batches: Vec<_> = styled.fold_with(Default::default(), read).collect();
        self.items.reserve(batches.iter().map(|(found, _)| found.len()).sum());
        for (found, found_faults) in batches {
            faults.append(found_faults);
            for (item, is_face, style) in found {
                self.has_styled_faces |= is_face;
                self.items.entry(item).and_modify(|kept| *kept = self.surfaces.better(*kept, style)).or_insert(style);
            }
        }
    }

    fn read_layer(&mut self, layer: Entity, faults: &mut Faults) {
        let [assigned, styles] = layer.fields([Attr::AssignedItems, Attr::LayerStyles]);
        let Some(style) = self.surfaces.best(styles, faults).and_then(Style::id) else { return };
        for item in assigned.one_or_many().filter_map(|item| item.value.reference()) {
            self.add_indirect(item, None, Some(style));
        }
    }

    /// Adds to `found` each item of a shape aspect that has no style, with the aspect's name.
    fn list_unstyled_items(&self, aspect: Entity, names: &mut Names, found: &mut Vec<(u64, Name)>) {
        let [representations, name] = aspect.fields([Attr::ShapeRepresentations, Attr::Name]);
        // An aspect serves many purposes besides styling, so a broken one is no fault of a style.
        let representations = representations.one_or_many().filter_map(|each| each.entity().ok());
        let items = representations.flat_map(|representation| representation.get(Attr::Items).one_or_many());
        let mut unstyled =
            items.filter_map(|item| item.value.reference()).filter(|item| !self.items.contains_key(item)).peekable();
        if let Some(name) = unstyled.peek().and_then(|_| names.add(name)) {
            found.extend(unstyled.map(|item| (item, name)));
        }
    }

    /// Of several aspects or layers, the first counts.
    fn add_indirect(&mut self, id: u64, aspect: Option<Name>, layer_style: Option<u64>) {
        let merged = Style::within(self.indirect(id), Some(Style::Indirect { aspect, layer_style }));
        self.indirect.extend(merged.map(|style| (id, style)));
    }

    /// The style given to a representation item, shell or face itself.
    #[inline]
    pub fn of_item(&self, id: u64) -> Option<Style> {
        self.items.get(&id).copied()
    }

    /// The style given to a face itself.
    #[inline]
    pub fn of_face(&self, id: u64) -> Option<Style> {
        if self.has_styled_faces { self.of_item(id) } else { None }
    }

    /// The indirect style of an item or a representation.
    #[inline]
    pub fn indirect(&self, id: u64) -> Option<Style> {
        self.indirect.get(&id).copied()
    }

    /// What a face with `style` is drawn in, in the product or type with this STEP id. It is never indirect.
    /// `is_pane` says that the face is known to be glazing.
    pub fn resolve(&self, style: Option<Style>, product: u64, is_pane: bool) -> Option<Style> {
        self.resolve_with(style, |aspect| self.materials.of(product)?.style(aspect, is_pane))
    }

    /// As [`resolve`](Self::resolve), but a layer set stands for its first layer.
    pub fn resolve_by_first_layer(&self, style: Option<Style>, product: u64, is_pane: bool) -> Option<Style> {
        match self.materials.of(product).and_then(|set| set.first_layer) {
            Some(first) => self.resolve_with(style, |_| first),
            None => self.resolve(style, product, is_pane),
        }
    }

    /// `of_material` gives the style of the product's material, for an item in a shape aspect of some name or in none.
    fn resolve_with(&self, style: Option<Style>, of_material: impl Fn(Option<Name>) -> Option<Style>) -> Option<Style> {
        match style {
            None => of_material(None),
            Some(Style::Indirect { aspect, layer_style }) => {
                of_material(aspect).or_else(|| self.surfaces.style(layer_style?))
            }
            own => own,
        }
    }

    /// The `IfcMaterial` of the faces of a product or type that are drawn in a [resolved](Self::resolve) style.
    pub fn material_of(&self, document: &Document, product: u64, style: Option<Style>) -> Option<u64> {
        let members = get_or_build(&self.members, || {
            let all = document.select(&material_set::RELATIONSHIPS);
            // A broken association costs only a name, and is reported already if it could cost a colour.
            let ignored = &mut Faults::default();
            Materials::new(&all, &self.styled, &Names::default(), ignored, |_, members| Some(members))
        });
        material::material_in(members.of(product)?, style)
    }

    /// The `IfcSurfaceStyle` with this STEP id, if it gives a colour.
    pub fn surface(&self, id: u64) -> Option<&SurfaceStyle> {
        self.surfaces.get(id)
    }

    /// The `IfcIndexedColourMap` of a face set.
    pub fn colour_map<'d>(&self, face_set: Entity<'d>) -> Option<Entity<'d>> {
        face_set.document.entity(*self.colour_maps.get(&face_set.id)?)
    }
}

fn is_face(item: Entity) -> bool {
    item.is_a(Class::IfcFace) || item.is_a(Class::IfcIndexedPolygonalFace)
}
