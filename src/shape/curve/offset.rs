//! Curves that are made from another's points: offsets, and curves drawn on a surface.

use glam::{DVec2, DVec3};

use super::chain::{Curve, no_length};
use super::piece::{GeneralCurve, Piece, Track, derivative};
use super::read::base_of;
use super::ruler::{Ruler, offsets};
use super::sample::CHORD_COST;
use crate::diagnostic::{Code, Outcome};
use crate::geometry::tolerance::PARALLEL;
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Build;

/// A span derived from `basis`, given by its point at each fraction. It is differentiated numerically.
fn traced(basis: &Piece, span: f64, point: impl Fn(f64) -> DVec3 + 'static) -> Piece {
    let curve = GeneralCurve::new(move |share| (point(share), derivative(&point, share, 1.0)));
    Piece::free(GeneralCurve { depth: basis.depth() + 1, ..curve }, 0.0, 1.0, span)
}

/// Reads an `IfcOffsetCurve2D` or `IfcOffsetCurve3D`, which keeps the parameters of its basis.
pub fn parallel(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [basis, distance, reference] = curve.fields([Attr::BasisCurve, Attr::Distance, Attr::RefDirection]);
    let (distance, up) = (distance.length()?, reference.direction_or(DVec3::Z)?);
    let shift = move |velocity: DVec3| up.cross(velocity).normalize_or_zero() * distance;
    let mut offset = base_of(basis, build)?;
    for piece in &mut offset.pieces {
        let is_circle = piece.radius().is_some();
        match &mut piece.track {
            Track::Line { origin, along } => *origin += shift(*along * (piece.to - piece.from)),
            Track::Conic { x, y, .. } if is_circle && x.cross(*y).normalize().cross(up).length() <= PARALLEL => {
                let scale = 1.0 + shift(*y * (piece.to - piece.from)).dot(*x) / x.length_squared();
                (*x, *y) = (*x * scale, *y * scale);
            }
            _ => {
                let basis = piece.clone();
                *piece = traced(piece, piece.span, move |share| {
                    let (point, velocity) = basis.at(share);
                    point + shift(velocity)
                });
            }
        }
    }
    Ok(offset)
}

/// Reads an `IfcOffsetCurveByDistances`. The offset changes evenly between those given, and holds beyond them.
pub fn by_distances(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [basis, values] = curve.fields([Attr::BasisCurve, Attr::OffsetValues]);
    let ruler = Ruler::new(&base_of(basis, build)?, curve)?;
    let [start, end] = ruler.ends();
    let mut marks = Vec::new();
    for value in values.list()? {
        let point = value.entity_of(Class::IfcPointByDistanceExpression)?;
        marks.push((ruler.distance(point.get(Attr::DistanceAlong))?, offsets(point)?));
    }
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (Some(&first), Some(&last)) = (marks.first(), marks.last()) else {
        return Err(curve.fault(Code::InvalidAttribute, "has no offsets"));
    };
    marks.insert(0, (start, first.1));
    marks.push((end, last.1));
    let mut pieces = Vec::new();
    for pair in marks.windows(2) {
        let ((near, before), (far, after)) = (pair[0], pair[1]);
        for (stretch, [from, to]) in ruler.cover(near.max(start), far.min(end)) {
            build.spend(curve, CHORD_COST)?;
            let basis = stretch.clone();
            pieces.push(traced(&stretch.piece, (to - from) / curve.document.units.metres, move |share| {
                let distance = from + share * (to - from);
                basis.frame(distance).transform_point3(before.lerp(after, (distance - near) / (far - near)))
            }));
        }
    }
    Curve::bounded(pieces).ok_or_else(|| no_length(curve))
}

/// Reads an `IfcPcurve` on a plane or a cylinder.
pub fn on_surface(curve: Entity, build: &mut Build) -> Outcome<Curve> {
    let [surface, reference] = curve.fields([Attr::BasisSurface, Attr::ReferenceCurve]);
    let (surface, units) = (surface.entity()?, curve.document.units);
    if !matches!(surface.class, Class::IfcPlane | Class::IfcCylindricalSurface) {
        return Err(curve.fault(Code::Unsupported, format_args!("is not supported on {surface:?}")));
    }
    let [position, radius] = surface.fields([Attr::Position, Attr::Radius]);
    let (frame, mut drawn) = (position.axes()?, base_of(reference, build)?);
    for piece in &mut drawn.pieces {
        if surface.class == Class::IfcCylindricalSurface {
            let (flat, radius) = (piece.clone(), radius.size()?);
            *piece = traced(piece, piece.span, move |share| {
                let point = flat.point(share);
                (DVec2::from_angle(point.x / units.metres * units.radians) * radius).extend(point.y)
            });
        }
        piece.transform(&frame);
    }
    Ok(drawn)
}
