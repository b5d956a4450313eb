//! Colours and transparency, from styles and materials.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Attr, Class, Document, Entity, Field};
use crate::diagnostic::Fault;

/// The fewest records that one task reads, so that a small file is read on one thread.
const MIN_RECORDS_PER_TASK: usize = 1024;

/// The longest chain from a material association to a material: usage, set, layer, material.
const MAX_MATERIAL_DEPTH: usize = 4;

/// The colour and opacity of a surface.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Red, green and blue as authored, and opacity, each from zero to one.
    pub rgba: [f32; 4],
    /// The `IfcSurfaceStyle`, or zero for a colour of a colour map.
    pub id: u64,
}

impl Style {
    /// A colour without an `IfcSurfaceStyle`. Values are clamped to the range from zero to one.
    pub fn colour(rgb: [f64; 3], opacity: f64) -> Style {
        Style { rgba: [rgb[0], rgb[1], rgb[2], opacity].map(|value| value.clamp(0.0, 1.0) as f32), id: 0 }
    }

    /// The `Name` of the `IfcSurfaceStyle`.
    pub fn name(self, document: &Document) -> Option<String> {
        let style = document.entity(self.id).filter(|style| style.class == Class::IfcSurfaceStyle)?;
        Some(style.get(Attr::Name).text()?.into_owned())
    }

    fn key(self) -> (u64, [u32; 4]) {
        (self.id, self.rgba.map(f32::to_bits))
    }

    /// Reads an `IfcSurfaceStyle`. `None` if it gives no colour. One whose transparency cannot be read is opaque.
    fn read(style: Entity, faults: &mut Vec<Fault>) -> Option<Style> {
        let shading = entities(style.get(Attr::Styles)).find(|part| part.is_a(Class::IfcSurfaceStyleShading))?;
        let [surface, transparency] = shading.fields([Attr::SurfaceColour, Attr::Transparency]);
        let rgb = surface.entity().and_then(|colour| {
            let [red, green, blue] = colour.fields([Attr::Red, Attr::Green, Attr::Blue]);
            Ok([red.real()?, green.real()?, blue.real()?])
        });
        let rgb = rgb.map_err(|fault| faults.push(fault)).ok()?;
        let transparency = transparency.optional().map_or(Ok(0.0), Field::real);
        let opacity = 1.0 - transparency.map_err(|fault| faults.push(fault)).unwrap_or(0.0);
        Some(Style { id: style.id, ..Style::colour(rgb, opacity) })
    }
}

impl PartialEq for Style {
    fn eq(&self, other: &Style) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Style {}

impl PartialOrd for Style {
    fn partial_cmp(&self, other: &Style) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Style {
    fn cmp(&self, other: &Style) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl Hash for Style {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// The style of each item and product. An unreadable style counts as none.
#[derive(Default)]
pub struct Styles {
    items: FxHashMap<u64, Style>,
    products: FxHashMap<u64, Style>,
    /// The `IfcIndexedColourMap` of each face set that has one.
    colour_maps: FxHashMap<u64, u64>,
    /// Whether any face has a style of its own, which few files do.
    has_styled_faces: bool,
    /// The colours and transparencies that could not be read.
    pub faults: Vec<Fault>,
}

impl Styles {
    pub fn new(document: &Document) -> Styles {
        let all = document.select(&[
            Class::IfcSurfaceStyle,
            Class::IfcStyledItem,
            Class::IfcIndexedColourMap,
            Class::IfcMaterialDefinitionRepresentation,
            Class::IfcRelAssociatesMaterial,
            Class::IfcRelDefinesByType,
        ]);
        let of_class = |class: Class| all.iter().copied().filter(move |entity| entity.class == class);
        let mut faults = Vec::new();
        let surfaces: FxHashMap<u64, Style> = of_class(Class::IfcSurfaceStyle)
            .filter_map(|style| Some((style.id, Style::read(style, &mut faults)?)))
            .collect();

        let styled: Vec<(Entity, Style)> = all
            .par_iter()
            .with_min_len(MIN_RECORDS_PER_TASK)
            .filter(|entity| entity.class == Class::IfcStyledItem)
            .filter_map(|styled| {
                let [item, styles] = styled.fields([Attr::Item, Attr::Styles]);
                Some((document.entity(item.value.reference()?)?, first_surface_style(styles, &surfaces)?))
            })
            .collect();
        let mapped = |map: Entity| Some((map.get(Attr::MappedTo).value.reference()?, map.id));
        let mut styles = Styles {
            // In reverse, so that the first of an item's styles is the one kept.
            items: styled.iter().rev().map(|(item, style)| (item.id, *style)).collect(),
            has_styled_faces: styled.iter().any(|(item, _)| is_face(*item)),
            colour_maps: of_class(Class::IfcIndexedColourMap).filter_map(mapped).collect(),
            products: FxHashMap::default(),
            faults,
        };

        let mut materials = MaterialStyles::new(of_class(Class::IfcMaterialDefinitionRepresentation), &surfaces);
        if materials.0.is_empty() {
            return styles;
        }
        for association in of_class(Class::IfcRelAssociatesMaterial) {
            let [objects, material] = association.fields([Attr::RelatedObjects, Attr::RelatingMaterial]);
            styles.assign(objects, materials.find(material, MAX_MATERIAL_DEPTH));
        }
        for typing in of_class(Class::IfcRelDefinesByType) {
            let [objects, type_object] = typing.fields([Attr::RelatedObjects, Attr::RelatingType]);
            styles.assign(objects, type_object.value.reference().and_then(|id| styles.of_product(id)));
        }
        styles
    }

    /// Gives `style` to those of `objects` that have none yet.
    fn assign(&mut self, objects: Field, style: Option<Style>) {
        let Some(style) = style else { return };
        for object in objects.value.items().into_iter().flatten().filter_map(|object| object.reference()) {
            self.products.entry(object).or_insert(style);
        }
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

    /// The style of a product's material, or else of its type's. Of several materials, the first with a style counts.
    pub fn of_product(&self, id: u64) -> Option<Style> {
        self.products.get(&id).copied()
    }

    /// The `IfcIndexedColourMap` of a face set.
    pub fn colour_map<'d>(&self, face_set: Entity<'d>) -> Option<Entity<'d>> {
        face_set.document.entity(*self.colour_maps.get(&face_set.id)?)
    }
}

/// A cache of the style of each material and material set, by id. `None` means that it has no style.
struct MaterialStyles(FxHashMap<u64, Option<Style>>);

impl MaterialStyles {
    fn new<'d>(definitions: impl Iterator<Item = Entity<'d>>, surfaces: &FxHashMap<u64, Style>) -> Self {
        let styled = |definition: Entity| {
            let [representations, material] = definition.fields([Attr::Representations, Attr::RepresentedMaterial]);
            let mut items = entities(representations).flat_map(|styled| entities(styled.get(Attr::Items)));
            let style = items.find_map(|item| first_surface_style(item.get(Attr::Styles), surfaces))?;
            Some((material.value.reference()?, Some(style)))
        };
        MaterialStyles(definitions.filter_map(styled).collect())
    }

    fn find(&mut self, material: Field, depth: usize) -> Option<Style> {
        let id = material.value.reference()?;
        if let Some(&known) = self.0.get(&id) {
            return known;
        }
        let depth = depth.checked_sub(1)?;
        let parts = material.owner.document.entity(id)?.fields([
            Attr::ForLayerSet,
            Attr::ForProfileSet,
            Attr::MaterialLayers,
            Attr::MaterialProfiles,
            Attr::MaterialConstituents,
            Attr::Materials,
            Attr::Material,
        ]);
        let style = parts.into_iter().flat_map(Field::one_or_many).find_map(|part| self.find(part, depth));
        self.0.insert(id, style);
        style
    }
}

fn is_face(item: Entity) -> bool {
    item.is_a(Class::IfcFace) || item.is_a(Class::IfcIndexedPolygonalFace)
}

/// The entities of a list that can be resolved.
fn entities<'d>(list: Field<'d>) -> impl Iterator<Item = Entity<'d>> {
    list.value.items().into_iter().flatten().filter_map(move |item| list.owner.document.entity(item.reference()?))
}

/// The first surface style in a list of styles, each perhaps wrapped in an `IfcPresentationStyleAssignment`.
fn first_surface_style(styles: Field, surfaces: &FxHashMap<u64, Style>) -> Option<Style> {
    entities(styles).find_map(|style| match style.class {
        Class::IfcPresentationStyleAssignment => {
            entities(style.get(Attr::Styles)).find_map(|style| surfaces.get(&style.id).copied())
        }
        _ => surfaces.get(&style.id).copied(),
    })
}
