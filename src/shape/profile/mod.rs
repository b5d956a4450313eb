//! Profiles: the areas and open curves that are swept.

mod matching;
mod open;
mod parametric;
mod resolve;
mod steel;

use std::ops::Range;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

pub use matching::matched;
pub use parametric::{circle, rectangle};
pub use resolve::difference;

use super::Build;
use super::curve::ring::{self, Ring};
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::MAX_SWEPT_COORDINATE;
use crate::ifc::{Attr, Class, Entity, Field};

/// An area in the xy plane, or an open curve.
#[derive(Clone, Debug)]
pub struct Profile {
    /// Outlines run anticlockwise and holes clockwise.
    pub rings: Vec<Ring>,
    /// Whether its one "ring" is a curve with two ends.
    pub open: bool,
}

impl Profile {
    /// The area inside an anticlockwise ring.
    pub fn within(outline: Ring) -> Profile {
        Profile { rings: vec![outline], open: false }
    }

    /// Takes away the area inside an anticlockwise ring.
    pub fn with_hole(mut self, mut hole: Ring) -> Profile {
        ring::reverse(&mut hole);
        self.rings.push(hole);
        self
    }

    /// The corners of every ring, one ring after another.
    pub fn points(&self) -> impl Iterator<Item = DVec2> + Clone {
        self.rings.iter().flatten().map(|corner| corner.at)
    }

    pub fn corner_count(&self) -> usize {
        self.rings.iter().map(Vec::len).sum()
    }

    /// Where each ring lies among the [`points`](Self::points).
    pub fn ring_ranges(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        self.rings.iter().scan(0, |next, ring| Some(std::mem::replace(next, *next + ring.len())..*next))
    }

    /// The ends of each edge among the [`points`](Self::points), and whether it is a chord of a curve.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        self.ring_ranges().zip(&self.rings).flat_map(|(Range { start, end }, ring)| {
            let after = move |corner: usize| if corner + 1 == end { start } else { corner + 1 };
            let edges = (start..).zip(&ring[..ring.len() - usize::from(self.open)]);
            edges.map(move |(from, corner)| (from, after(from), corner.curved))
        })
    }

    /// The greatest distance from the origin.
    pub fn reach(&self) -> f64 {
        self.points().map(DVec2::length).fold(0.0, f64::max)
    }

    fn area(&self) -> f64 {
        self.rings.iter().map(|ring| ring::signed_area(ring)).sum()
    }

    fn transform(&mut self, transform: &DAffine2) {
        self.rings.iter_mut().flatten().for_each(|corner| corner.at = transform.transform_point2(corner.at));
        if !self.open && transform.matrix2.determinant() < 0.0 {
            self.rings.iter_mut().for_each(|ring| ring::reverse(ring));
        }
    }
}

/// The parts of the profile that a field refers to: one, unless it is composite. No ring crosses itself or another,
/// and every corner turns.
pub fn resolved(field: Field, build: &mut Build) -> Outcome<Vec<Profile>> {
    let profile = field.entity()?;
    let mut parts = as_drawn(profile, build)?;
    resolve::mend(&mut parts, profile, build)?;
    Ok(parts)
}

/// The parts of a profile with all the corners that the file gives them, for matching with another's.
pub fn as_drawn(profile: Entity, build: &mut Build) -> Outcome<Vec<Profile>> {
    let parts = match profile.class {
        Class::IfcCompositeProfileDef => build.within(profile, |build| composite(profile, build))?,
        Class::IfcDerivedProfileDef | Class::IfcMirroredProfileDef => {
            build.within(profile, |build| derived(profile, build))?
        }
        _ => vec![single(profile, build)?],
    };
    if parts.iter().flat_map(Profile::points).all(|point| point.abs().cmple(DVec2::splat(MAX_SWEPT_COORDINATE)).all()) {
        return Ok(parts);
    }
    Err(profile.fault(Code::InvalidAttribute, "has a point out of range"))
}

fn single(profile: Entity, build: &mut Build) -> Outcome<Profile> {
    match profile.class {
        Class::IfcArbitraryClosedProfileDef | Class::IfcArbitraryProfileDefWithVoids => arbitrary(profile, build),
        Class::IfcArbitraryOpenProfileDef => open::curve(profile, build),
        Class::IfcCenterLineProfileDef => open::band(profile, build),
        Class::IfcOpenCrossProfileDef => open::cross(profile, build),
        _ if profile.is_a(Class::IfcParameterizedProfileDef) => {
            let mut shape = parametric::read(profile, build)?;
            shape.transform(&in_plane(&profile.get(Attr::Position).axes()?));
            Ok(shape)
        }
        _ if profile.is_a(Class::IfcProfileDef) => Err(profile.fault(Code::DegenerateGeometry, "has no shape")),
        _ => Err(profile.fault(Code::WrongType, "is not a profile")),
    }
}

fn in_plane(frame: &DAffine3) -> DAffine2 {
    DAffine2::from_cols(frame.x_axis.truncate(), frame.y_axis.truncate(), frame.translation.truncate())
}

fn arbitrary(profile: Entity, build: &mut Build) -> Outcome<Profile> {
    let [outer, inner] = profile.fields([Attr::OuterCurve, Attr::InnerCurves]);
    let mut area = Profile::within(ring::ring(outer.entity()?, build)?);
    for curve in inner.optional().map(Field::list).transpose()?.into_iter().flatten() {
        let curve = curve.entity()?;
        match ring::ring(curve, build) {
            Ok(hole) => area = area.with_hole(hole),
            Err(fault) if fault.code == Code::DegenerateGeometry => {
                build.notes.push(curve.fault(Code::RepairedGeometry, "is a void of no area, and was left out"))
            }
            Err(fault) => return Err(fault),
        }
    }
    Ok(area)
}

fn composite(profile: Entity, build: &mut Build) -> Outcome<Vec<Profile>> {
    let mut parts = Vec::new();
    for part in profile.get(Attr::Profiles).list()? {
        parts.append(&mut as_drawn(part.entity()?, build)?);
    }
    if parts.is_empty() {
        return Err(profile.fault(Code::DegenerateGeometry, "has no parts"));
    }
    Ok(parts)
}

fn derived(profile: Entity, build: &mut Build) -> Outcome<Vec<Profile>> {
    let [parent, operator] = profile.fields([Attr::ParentProfile, Attr::Operator]);
    let transform = match profile.class {
        Class::IfcMirroredProfileDef => DAffine2::from_scale(DVec2::new(-1.0, 1.0)),
        _ => operator_2d(operator.entity_of(Class::IfcCartesianTransformationOperator)?)?,
    };
    // Chords stray from their curve in proportion to the scale.
    let deflection = build.precision.deflection;
    build.precision.deflection /= transform.x_axis.length().max(transform.y_axis.length());
    let parts = parent.entity().and_then(|parent| as_drawn(parent, build));
    build.precision.deflection = deflection;
    let mut parts = parts?;
    parts.iter_mut().for_each(|part| part.transform(&transform));
    Ok(parts)
}

fn operator_2d(operator: Entity) -> Outcome<DAffine2> {
    let [first, second, origin, scale, second_scale] =
        operator.fields([Attr::Axis1, Attr::Axis2, Attr::LocalOrigin, Attr::Scale, Attr::Scale2]);
    let axis = |field: Field| field.optional().map(|field| field.direction().map(DVec3::truncate)).transpose();
    let (first, second) = (axis(first)?, axis(second)?);
    let x = first.or(second.map(|y| -y.perp())).unwrap_or(DVec2::X).normalize_or_zero();
    let y = if second.is_some_and(|y| y.dot(x.perp()) < 0.0) { -x.perp() } else { x.perp() };
    let scale = scale.optional().map_or(Ok(1.0), Field::real)?;
    let second_scale = second_scale.optional().map_or(Ok(scale), Field::real)?;
    let transform = DAffine2::from_cols(x * scale, y * second_scale, origin.point()?.truncate());
    if transform.matrix2.determinant().is_normal() {
        return Ok(transform);
    }
    Err(operator.fault(Code::DegenerateGeometry, "flattens its profile"))
}
