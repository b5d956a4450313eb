//! Rolled and cold-formed sections, centred on their bounding box.
//!
//! A sloping flange, leg or web has its nominal thickness halfway across the profile, or at a quarter of the width
//! where flanges stand on both sides of a web.

use glam::{DVec2, dvec2};

use crate::diagnostic::{Code, Outcome};
use crate::ifc::{Attr, Class, Entity, Field};

/// A corner of a polygon, and its fillet radius.
pub type RoundedCorner = (DVec2, f64);

/// The anticlockwise corners of a section.
pub fn corners(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    match profile.class {
        Class::IfcIShapeProfileDef | Class::IfcAsymmetricIShapeProfileDef => i_shape(profile),
        Class::IfcLShapeProfileDef => l_shape(profile),
        Class::IfcTShapeProfileDef => t_shape(profile),
        Class::IfcUShapeProfileDef => u_shape(profile),
        Class::IfcCShapeProfileDef => c_shape(profile),
        Class::IfcZShapeProfileDef => z_shape(profile),
        _ => Err(profile.unsupported()),
    }
}

fn at(x: f64, y: f64, radius: f64) -> RoundedCorner {
    (dvec2(x, y), radius)
}

fn radius(field: Field) -> Outcome<f64> {
    field.length_or(0.0)
}

/// Rise over run. No real section slopes by a radian, so an angle of one or more is read as degrees.
fn slope(field: Field) -> Outcome<f64> {
    let angle = field.optional().map_or(Ok(0.0), Field::angle)?;
    Ok(if angle.abs() >= 1.0 { angle.to_radians() } else { angle }.tan())
}

/// Refuses a section whose walls need more room than it has.
fn must_fit(profile: Entity, walls: DVec2, room: DVec2) -> Outcome<()> {
    let fits = walls.cmple(room).all().then_some(());
    fits.ok_or_else(|| profile.fault(Code::InvalidAttribute, "has walls thicker than itself"))
}

/// Completes an outline with the mirror image of the half that is given.
fn mirrored(half: impl IntoIterator<Item = RoundedCorner>, by: DVec2) -> Vec<RoundedCorner> {
    let mut corners = Vec::from_iter(half);
    let count = corners.len();
    corners.extend_from_within(..);
    corners[count..].reverse();
    corners[count..].iter_mut().for_each(|point| point.0 *= by);
    corners
}

const LEFT_TO_RIGHT: DVec2 = dvec2(-1.0, 1.0);
const TOP_TO_BOTTOM: DVec2 = dvec2(1.0, -1.0);

/// One flange of an I.
#[derive(Clone, Copy)]
struct Flange {
    width: f64,
    thickness: f64,
    fillet: f64,
    edge: f64,
    slope: f64,
}

impl Flange {
    fn read([width, thickness, fillet, edge, incline]: [Field; 5], usual_thickness: Option<f64>) -> Outcome<Flange> {
        let thickness =
            usual_thickness.filter(|_| thickness.optional().is_none()).map_or_else(|| thickness.size(), Ok)?;
        Ok(Flange {
            width: width.size()?,
            thickness,
            fillet: radius(fillet)?,
            edge: radius(edge)?,
            slope: slope(incline)?,
        })
    }

    /// Its right half from the outer corner to the web, with its outer face at `y`.
    fn corners(self, y: f64, web: f64) -> [RoundedCorner; 3] {
        let inner = |x: f64| y - (self.thickness + (self.width / 4.0 - x) * self.slope).max(0.0).copysign(y);
        let (tip, root) = (self.width / 2.0, web / 2.0);
        [at(tip, y, 0.0), at(tip, inner(tip), self.edge), at(root, inner(root), self.fillet)]
    }
}

fn i_shape(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    use Attr::*;
    let [depth, web, overall_width] = profile.fields([OverallDepth, WebThickness, OverallWidth]);
    let (depth, web) = (depth.size()?, web.size()?);
    // IFC2X3 gives the bottom flange of an asymmetric section the names of a symmetric one's.
    let bottom = match overall_width.optional() {
        None if profile.class == Class::IfcAsymmetricIShapeProfileDef => [
            BottomFlangeWidth,
            BottomFlangeThickness,
            BottomFlangeFilletRadius,
            BottomFlangeEdgeRadius,
            BottomFlangeSlope,
        ],
        _ => [OverallWidth, FlangeThickness, FilletRadius, FlangeEdgeRadius, FlangeSlope],
    };
    let bottom = Flange::read(profile.fields(bottom), None)?;
    let top = if profile.class == Class::IfcIShapeProfileDef {
        bottom
    } else {
        let top = [TopFlangeWidth, TopFlangeThickness, TopFlangeFilletRadius, TopFlangeEdgeRadius, TopFlangeSlope];
        Flange::read(profile.fields(top), Some(bottom.thickness))?
    };
    must_fit(profile, dvec2(web, bottom.thickness + top.thickness), dvec2(bottom.width.max(top.width), depth))?;
    let right = bottom.corners(-depth / 2.0, web).into_iter().chain(top.corners(depth / 2.0, web).into_iter().rev());
    Ok(mirrored(right, LEFT_TO_RIGHT))
}

fn l_shape(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    use Attr::*;
    let [depth, width, thickness, fillet, edge, incline] =
        profile.fields([Depth, Width, Thickness, FilletRadius, EdgeRadius, LegSlope]);
    let size = dvec2(width.optional().unwrap_or(depth).size()?, depth.size()?);
    let (half, thickness, edge, slope) = (size / 2.0, thickness.size()?, radius(edge)?, slope(incline)?);
    must_fit(profile, DVec2::splat(thickness), size)?;
    // The inner faces are x = inner.x - y slope and y = inner.y - x slope.
    let inner = thickness - half;
    let across = dvec2(inner.y, inner.x);
    let root = (inner - across * slope) / (1.0 - slope * slope);
    let tips = (inner - dvec2(half.y, half.x) * slope).max(-half);
    Ok(vec![
        (-half, 0.0),
        at(half.x, -half.y, 0.0),
        at(half.x, tips.y, edge),
        (root, radius(fillet)?),
        at(tips.x, half.y, edge),
        at(-half.x, half.y, 0.0),
    ])
}

fn t_shape(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    use Attr::*;
    let [depth, web, web_edge, web_slope] = profile.fields([Depth, WebThickness, WebEdgeRadius, WebSlope]);
    let flange = profile.fields([FlangeWidth, FlangeThickness, FilletRadius, FlangeEdgeRadius, FlangeSlope]);
    let (flange, y, web, taper) = (Flange::read(flange, None)?, depth.size()? / 2.0, web.size()?, slope(web_slope)?);
    must_fit(profile, dvec2(web, flange.thickness), dvec2(flange.width, 2.0 * y))?;
    let [corner, tip, (untapered, fillet)] = flange.corners(y, web);
    let shift = untapered.y * taper / (1.0 - taper * flange.slope);
    let root = untapered + dvec2(shift, shift * flange.slope);
    let foot = at((web / 2.0 - y * taper).max(0.0), -y, radius(web_edge)?);
    Ok(mirrored([foot, (root, fillet), tip, corner], LEFT_TO_RIGHT))
}

/// The half extents, the web's and flanges' thickness, and the fillet and edge radii of a U or a Z.
fn channel(profile: Entity) -> Outcome<(DVec2, DVec2, [f64; 2])> {
    use Attr::*;
    let [depth, width, web, flange, fillet, edge] =
        profile.fields([Depth, FlangeWidth, WebThickness, FlangeThickness, FilletRadius, EdgeRadius]);
    let (size, walls) = (dvec2(width.size()?, depth.size()?), dvec2(web.size()?, flange.size()?));
    Ok((size / 2.0, walls, [radius(fillet)?, radius(edge)?]))
}

fn u_shape(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    let ((half, walls, [fillet, edge]), slope) = (channel(profile)?, slope(profile.get(Attr::FlangeSlope))?);
    must_fit(profile, walls, dvec2(2.0 * half.x, half.y))?;
    let inner = |x: f64, radius| at(x, (walls.y - x * slope).max(0.0) - half.y, radius);
    let bottom = [(-half, 0.0), at(half.x, -half.y, 0.0), inner(half.x, edge), inner(walls.x - half.x, fillet)];
    Ok(mirrored(bottom, TOP_TO_BOTTOM))
}

fn z_shape(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    let (half, walls, [fillet, edge]) = channel(profile)?;
    must_fit(profile, walls, 2.0 * half)?;
    let (web, tip, inner) = (walls.x / 2.0, 2.0 * half.x - walls.x / 2.0, walls.y - half.y);
    let bottom = [at(-web, -half.y, 0.0), at(tip, -half.y, 0.0), at(tip, inner, edge), at(web, inner, fillet)];
    Ok(bottom.into_iter().chain(bottom.map(|(point, radius)| (-point, radius))).collect())
}

fn c_shape(profile: Entity) -> Outcome<Vec<RoundedCorner>> {
    use Attr::*;
    let [depth, width, wall, girth, fillet] =
        profile.fields([Depth, Width, WallThickness, Girth, InternalFilletRadius]);
    let (half, wall, inner) = (dvec2(width.size()?, depth.size()?) / 2.0, wall.size()?, radius(fillet)?);
    must_fit(profile, DVec2::splat(wall), half)?;
    let (bore, lip) = (half - wall, girth.length()?.clamp(wall, half.y) - half.y);
    let outer = if inner > 0.0 { inner + wall } else { 0.0 };
    let bottom = [
        (-half, outer),
        at(half.x, -half.y, outer),
        at(half.x, lip, 0.0),
        at(bore.x, lip, 0.0),
        at(bore.x, -bore.y, inner),
        (-bore, inner),
    ];
    Ok(mirrored(bottom, TOP_TO_BOTTOM))
}
