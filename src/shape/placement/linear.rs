//! Placements by distance along a curve.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Fault, Outcome};
use crate::ifc::axes::frame;
use crate::ifc::{Attr, Entity, Field};
use crate::shape::Build;
use crate::shape::curve::{ArcLengths, Curve, linear_placement, offsets};

/// The arc lengths of the curves read so far, by id: thousands of placements may lie along one curve.
pub type ArcLengthCache = FxHashMap<u64, Outcome<ArcLengths>>;

/// The transform of an `IfcLinearPlacement`. If its curve cannot be evaluated, its `CartesianPosition` is used, and
/// `note` says why.
pub fn read(placement: Entity, cache: &mut ArcLengthCache, note: &mut Option<Fault>) -> Outcome<DAffine3> {
    let [relative, cartesian] = placement.fields([Attr::RelativePlacement, Attr::CartesianPosition]);
    along_curve(relative, cache).or_else(|fault| {
        let message = format!("{}; the CartesianPosition of {placement:?} was used", fault.message);
        *note = Some(Fault::new(fault.code, placement.id, message));
        cartesian.optional().ok_or(fault)?.axes()
    })
}

fn along_curve(relative: Field, cache: &mut ArcLengthCache) -> Outcome<DAffine3> {
    let (point, [axis, reference]) = linear_placement(relative)?;
    let [distance, curve] = point.fields([Attr::DistanceAlong, Attr::BasisCurve]);
    let curve = curve.entity()?;
    let measure = || ArcLengths::new(&Curve::read(curve, &mut Build::default())?, curve);
    let lengths = cache.entry(curve.id).or_insert_with(measure).as_ref().map_err(Clone::clone)?;
    let local = frame(offsets(point)?, axis.direction_or(DVec3::Z)?, reference.direction_or(DVec3::X)?);
    Ok(lengths.frame(lengths.distance(distance)?) * local)
}
