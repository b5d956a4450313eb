//! Replaces a half-space by a finite solid that equals it near the solid that it cuts.

use glam::{DAffine3, DVec2, DVec3};

use super::curve::ring::{Corner, ring};
use super::profile::Profile;
use super::{Build, scale, sweep};
use crate::boolean::{self, Cut};
use crate::diagnostic::Outcome;
use crate::geometry::tolerance::{GRAZING_BOUNDARY, HALF_SPACE_MARGIN};
use crate::geometry::{Bounds, Plane, Solid};
use crate::ifc::{Attr, Class, Entity};

/// An `IfcHalfSpaceSolid`. The `Enclosure` of an `IfcBoxedHalfSpace` is only a search hint, and is ignored.
pub struct HalfSpace {
    pub step_id: u64,
    /// The [proportions](scale::Scale::proportions) of the points and solids that its methods take and give. The
    /// frames below are rigid, and so do not have them.
    proportions: Option<DVec3>,
    /// In those proportions, facing into the material.
    plane: Plane,
    /// The material is where z is positive in this right-handed frame.
    frame: DAffine3,
    /// The `PolygonalBoundary`, in the xy plane of a frame. The material is limited to its infinite prism.
    boundary: Option<(DAffine3, Profile)>,
}

impl HalfSpace {
    pub fn read(item: Entity, build: &mut Build) -> Outcome<HalfSpace> {
        let [surface, agreement, position, boundary] =
            item.fields([Attr::BaseSurface, Attr::AgreementFlag, Attr::Position, Attr::PolygonalBoundary]);
        let surface = surface.entity_of(Class::IfcSurface)?;
        if surface.class != Class::IfcPlane {
            return Err(surface.unsupported());
        }
        let mut frame = surface.get(Attr::Position).axes()?;
        // The flag is true where the normal points away from the material.
        if agreement.flag() != Some(false) {
            frame.matrix3.y_axis *= -1.0;
            frame.matrix3.z_axis *= -1.0;
        }
        let (origin, normal, proportions) = (frame.translation, frame.matrix3.z_axis, build.scale.proportions());
        let plane = match proportions {
            Some(factors) => Plane::through(origin * factors, (normal / factors).normalize()),
            None => Plane::through(origin, normal),
        };
        let unbounded = HalfSpace { step_id: item.id, proportions, plane, frame, boundary: None };
        if item.class != Class::IfcPolygonalBoundedHalfSpace {
            return Ok(unbounded);
        }
        let (position, outline) = (position.axes()?, ring(boundary.entity()?, build)?);
        let polygon = Profile::new(outline.iter().map(|corner| Corner::sharp(corner.at)).collect());
        Ok(HalfSpace { boundary: Some((position, polygon)), ..unbounded })
    }

    pub fn has_boundary(&self) -> bool {
        self.boundary.is_some()
    }

    /// The greatest signed distance of `points` from the plane, positive in the material.
    pub fn depth(&self, points: &[DVec3]) -> f64 {
        let plane = self.plane;
        points.iter().map(|&point| plane.distance(point)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whether any part of a box is on the material's side of the plane.
    pub fn overlaps(&self, bounds: &Bounds) -> bool {
        let plane = self.plane;
        plane.distance(DVec3::select(plane.normal.cmpgt(DVec3::ZERO), bounds.max, bounds.min)) > 0.0
    }

    /// Clips a segment to the material's side of the plane, and gives the ends of what remains.
    pub fn clipped(&self, [from, to]: [DVec3; 2]) -> impl Iterator<Item = DVec3> {
        let [start, end] = [from, to].map(|point| self.plane.distance(point));
        let crossing = ((start > 0.0) != (end > 0.0)).then(|| from.lerp(to, start / (start - end)));
        [(start > 0.0).then_some(from), (end > 0.0).then_some(to), crossing].into_iter().flatten()
    }

    /// A solid that is the same as the half-space within the convex hull of `points`. Empty if they do not meet.
    ///
    /// A boundary that grazes the plane takes a boolean. If that skipped its operand, the solid is not to be used.
    pub fn to_solid(&self, points: &[DVec3], flush: f64) -> Cut {
        if self.depth(points) <= 0.0 {
            return Cut::default();
        }
        let (mut solid, clip) = match self.proportions {
            None => self.solid_and_clip(points, flush),
            Some(factors) => {
                let points: Vec<_> = points.iter().map(|&point| point / factors).collect();
                let (mut solid, mut clip) = self.solid_and_clip(&points, flush / factors.min_element());
                clip.iter_mut().chain([&mut solid]).for_each(|solid| scale::stretch(solid, factors));
                (solid, clip)
            }
        };
        match clip {
            Some(clip) if clip.is_empty() => solid = clip,
            Some(clip) => return boolean::intersect(&solid, &[&clip], flush),
            None => {}
        }
        Cut { solid, ..Cut::default() }
    }

    /// A solid, and the block that it must be intersected with if it does not end on the plane. Neither they nor
    /// `points` have the `proportions`.
    fn solid_and_clip(&self, points: &[DVec3], flush: f64) -> (Solid, Option<Solid>) {
        let Some((position, polygon)) = &self.boundary else { return (self.block(points, flush), None) };
        let padded_box = padded_box(position, points, flush);
        let plane = Plane::through(self.frame.translation, self.frame.matrix3.z_axis);
        let (normal, offset) = (position.matrix3.transpose() * plane.normal, plane.distance(position.translation));
        let mut prism = sweep::extrude(polygon, DVec3::Z, &DAffine3::IDENTITY, true);
        let grazing = normal.z.abs() < GRAZING_BOUNDARY;

        // One end of the prism is laid on the plane, and the other beyond both the plane and the points.
        let on_plane = |point: DVec2| -(offset + normal.truncate().dot(point)) / normal.z;
        let heights = polygon.points().map(on_plane).filter(|_| !grazing);
        let margin = margin(padded_box, flush);
        let bottom = heights.clone().fold(padded_box.min.z, |low, height| low.min(height - margin));
        let top = heights.fold(padded_box.max.z, |high, height| high.max(height + margin));
        for vertex in &mut prism.vertices {
            vertex.z = match vertex.z > 0.5 {
                upper if !grazing && upper == (normal.z < 0.0) => on_plane(vertex.truncate()),
                true => top,
                false => bottom,
            };
        }
        prism.transform(position);
        let clip = grazing.then(|| self.block(&prism.vertices, flush));
        (prism, clip)
    }

    /// A box with one face on the plane, which contains those of `points` that are in the material.
    fn block(&self, points: &[DVec3], flush: f64) -> Solid {
        let mut bounds = padded_box(&self.frame, points, flush);
        bounds.min.z = bounds.min.z.max(0.0);
        if bounds.max.z <= 0.0 {
            return Solid::default();
        }
        let mut block = Solid::cuboid(bounds);
        block.transform(&self.frame);
        block
    }
}

/// The bounding box of `points` in a rigid `frame`, with a margin.
fn padded_box(frame: &DAffine3, points: &[DVec3], flush: f64) -> Bounds {
    let inverse = frame.matrix3.transpose();
    let bounds = Bounds::of(points.iter().map(|&point| inverse * (point - frame.translation)));
    bounds.grown(margin(bounds, flush))
}

fn margin(bounds: Bounds, flush: f64) -> f64 {
    bounds.size().max_element() / 8.0 + flush * HALF_SPACE_MARGIN
}
