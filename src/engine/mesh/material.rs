//! Gives a face its material: its style, or a default for the class of its element.

use crate::ifc::style::Style;
use crate::ifc::{Class, Document};
use crate::scene::Material;

/// The colours of unstyled elements. The first class that an element belongs to decides.
const DEFAULTS: [(Class, [f32; 4]); 15] = [
    (Class::IfcWall, [0.88, 0.86, 0.82, 1.0]),
    (Class::IfcSlab, [0.66, 0.66, 0.65, 1.0]),
    (Class::IfcRoof, [0.58, 0.32, 0.26, 1.0]),
    (Class::IfcWindow, [0.62, 0.78, 0.88, 0.45]),
    (Class::IfcDoor, [0.6, 0.44, 0.28, 1.0]),
    (Class::IfcBeam, [0.56, 0.58, 0.62, 1.0]),
    (Class::IfcColumn, [0.62, 0.63, 0.66, 1.0]),
    (Class::IfcMember, [0.5, 0.52, 0.56, 1.0]),
    (Class::IfcRailing, [0.4, 0.41, 0.44, 1.0]),
    (Class::IfcFurnishingElement, [0.72, 0.6, 0.44, 1.0]),
    (Class::IfcDistributionElement, [0.55, 0.66, 0.72, 1.0]),
    (Class::IfcSite, [0.52, 0.62, 0.42, 1.0]),
    (Class::IfcSpace, [0.45, 0.7, 0.85, 0.25]),
    (Class::IfcFeatureElementSubtraction, [0.9, 0.45, 0.25, 0.35]),
    (Class::IfcProduct, [0.75, 0.75, 0.75, 1.0]),
];

/// What a material is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MaterialKey {
    Styled(Style),
    Unstyled(Class),
}

impl MaterialKey {
    pub fn material(self, document: &Document) -> Material {
        match self {
            MaterialKey::Styled(style) => {
                Material { name: style.name(document).unwrap_or_default(), color: style.rgba }
            }
            MaterialKey::Unstyled(class) => {
                let fitting = DEFAULTS.into_iter().find(|&(family, _)| document.schema.is_a(class, family));
                let (family, color) = fitting.unwrap_or(DEFAULTS[DEFAULTS.len() - 1]);
                Material { name: family.name().into(), color }
            }
        }
    }
}
