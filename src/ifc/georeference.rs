//! Georeferencing: reads `IfcMapConversion`.

use super::{Attr, Class, Document, Field};
use crate::diagnostic::Fault;

/// Where the model's world coordinates lie on a map, from its `IfcMapConversion`. It is reported, never applied.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MapConversion {
    /// The easting of the world's origin, in the map's unit.
    pub eastings: f64,
    /// The northing of the world's origin, in the map's unit.
    pub northings: f64,
    /// The height of the world's origin, in the map's unit.
    pub orthogonal_height: f64,
    /// The easting component of the world's x axis.
    pub x_axis_abscissa: f64,
    /// The northing component of the world's x axis.
    pub x_axis_ordinate: f64,
    /// The scale from the file's unit of length to the map's.
    pub scale: f64,
    /// The name of the map's coordinate reference system, such as `EPSG:25832`.
    pub crs: Option<String>,
}

/// The first `IfcMapConversion` in the file. A number that is unset or unreadable gets its value in the identity
/// transform, and an unreadable one adds a fault.
pub fn map_conversion(document: &Document, faults: &mut Vec<Fault>) -> Option<MapConversion> {
    let conversion = *document.select(&[Class::IfcMapConversion]).first()?;
    let mut number = |attr, default| {
        let read = conversion.get(attr).optional().map_or(Ok(default), Field::real);
        read.map_err(|fault| faults.push(fault)).unwrap_or(default)
    };
    let crs = conversion.get(Attr::TargetCRS).entity().ok();
    Some(MapConversion {
        eastings: number(Attr::Eastings, 0.0),
        northings: number(Attr::Northings, 0.0),
        orthogonal_height: number(Attr::OrthogonalHeight, 0.0),
        x_axis_abscissa: number(Attr::XAxisAbscissa, 1.0),
        x_axis_ordinate: number(Attr::XAxisOrdinate, 0.0),
        scale: number(Attr::Scale, 1.0),
        crs: crs.and_then(|crs| crs.get(Attr::Name).text()).map(Into::into),
    })
}
