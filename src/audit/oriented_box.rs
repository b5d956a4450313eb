//! The oriented bounding box of a filler, and its tests against an opening and a host.

use glam::{DAffine3, DMat3, DVec3};

use crate::geometry::raycast::RayCaster;
use crate::geometry::{Bounds, Solid, tolerance};

/// How many edges are tried as the direction of the box's sides.
const MAX_EDGES: usize = 8;

/// Of the nine rays cast through a filler, this many must be blocked. Fewer can be the pier between two parts of a
/// window, or the wall behind shutters.
const MIN_BLOCKED_RAYS: usize = 7;

/// A box whose z axis is its thinnest direction, which is normal to a door or window.
#[derive(Clone, Copy)]
pub struct OrientedBox {
    /// From the box's own frame, whose origin is its centre, to that of the solids.
    frame: DAffine3,
    half: DVec3,
}

impl OrientedBox {
    /// The tightest box that has a side on the plane of the largest face. `None` if there is no face.
    pub fn of(solids: &[Solid]) -> Option<OrientedBox> {
        let faces = solids.iter().flat_map(|solid| solid.faces().map(move |face| (solid, face, face.area_vector())));
        let (solid, face, area) = faces.max_by(|a, b| a.2.length_squared().total_cmp(&b.2.length_squared()))?;
        let normal = area.try_normalize()?;
        let along = |(from, to): (u32, u32)| {
            let x =
                (solid.vertices[to as usize] - solid.vertices[from as usize]).reject_from(normal).try_normalize()?;
            let axes = DMat3::from_cols(x, normal.cross(x), normal);
            Some((axes, extent(solids, DAffine3::from_mat3(axes.transpose()))))
        };
        let footprint = |bounds: &Bounds| bounds.size().x * bounds.size().y;
        let boxes = face.edges().take(MAX_EDGES).filter_map(along);
        let (axes, bounds) = boxes.min_by(|a, b| footprint(&a.1).total_cmp(&footprint(&b.1)))?;
        let [x, y, z] = [1, 2, 3].map(|step| (bounds.size().min_position() + step) % 3);
        let turned = DMat3::from_cols(axes.col(x), axes.col(y), axes.col(z));
        Some(OrientedBox {
            frame: DAffine3::from_mat3_translation(turned, axes * bounds.centre()),
            half: DVec3::from([x, y, z].map(|axis| bounds.size()[axis] / 2.0)),
        })
    }

    pub fn transformed(self, transform: DAffine3) -> OrientedBox {
        OrientedBox { frame: transform * self.frame, ..self }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: -self.half, max: self.half }.transformed(&self.frame)
    }

    /// Whether it is far from an opening, or beside it in x or y. Only a flat box can be beside one: the z axis of
    /// any other, such as that of a door with overhead tracks, need not be its normal.
    pub fn is_clear_of(&self, opening: &[Solid]) -> bool {
        let opening = extent(opening, self.frame.inverse());
        let gap = (opening.min - self.half).max(-self.half - opening.max);
        let is_beside = 2.0 * self.half.z < self.half.x.min(self.half.y) && gap.x.max(gap.y) > -tolerance::FLUSH;
        !opening.is_empty() && (is_beside || gap.max_element() > tolerance::STAND_OFF)
    }

    /// Whether enough rays along z meet material that spans its middle plane, or that lies wholly within its depth.
    pub fn is_blocked_by(&self, material: &RayCaster) -> bool {
        let is_blocked = |&ray: &DVec3| {
            let intervals = material.intervals(self.frame.transform_point3(ray * self.half), self.frame.z_axis);
            intervals.iter().any(|span| span.holds(0.0) || (span.from >= -self.half.z && span.to <= self.half.z))
        };
        let steps = [-0.5, 0.0, 0.5];
        steps.iter().flat_map(|&x| steps.map(|y| DVec3::new(x, y, 0.0))).filter(is_blocked).count() >= MIN_BLOCKED_RAYS
    }
}

/// The box around some solids after a transform.
pub fn extent<'s>(solids: impl IntoIterator<Item = &'s Solid>, transform: DAffine3) -> Bounds {
    Bounds::of(solids.into_iter().flat_map(|solid| &solid.vertices).map(|&vertex| transform.transform_point3(vertex)))
}
