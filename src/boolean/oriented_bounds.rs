//! Oriented boxes, which tell that a skew cutter is clear of what its axis-aligned box overlaps.

use glam::{DMat3, DVec3};

use crate::geometry::{Bounds, Solid};

/// How many times less volume an oriented box must have than an axis-aligned one, to be much tighter.
const MUCH_TIGHTER: f64 = 8.0;

/// A box in a rotated frame.
#[derive(Clone, Copy)]
pub struct OrientedBounds {
    /// The rotation into that frame.
    to_local: DMat3,
    centre: DVec3,
    half_size: DVec3,
}

impl OrientedBounds {
    /// The box around a solid that has one side on its largest face, and an edge along that face's longest.
    pub fn of(solid: &Solid) -> OrientedBounds {
        let longer = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
        let axes = solid.faces().map(|face| (face.area_vector(), face)).max_by(|a, b| longer(&a.0, &b.0)).and_then(
            |(area, face)| {
                let edges = face.edges().map(|(a, b)| solid.vertices[b as usize] - solid.vertices[a as usize]);
                let normal = area.try_normalize()?;
                let along = edges.max_by(longer)?.reject_from_normalized(normal).try_normalize()?;
                Some(DMat3::from_cols(normal, along, normal.cross(along)))
            },
        );
        let to_local = axes.map_or(DMat3::IDENTITY, |axes| axes.transpose());
        OrientedBounds { to_local, centre: DVec3::ZERO, half_size: DVec3::ZERO }.around(&solid.vertices, 0.0)
    }

    /// Whether it fills so little of `bounds`, which are around the same solid, that they say little about the solid.
    pub fn is_much_tighter_than(&self, bounds: &Bounds) -> bool {
        MUCH_TIGHTER * (2.0 * self.half_size).element_product() < bounds.size().element_product()
    }

    /// The box around it in the frame of `other`.
    pub fn in_frame_of(&self, other: &OrientedBounds) -> Bounds {
        let rotation = other.to_local * self.to_local.transpose();
        let (centre, reach) = (rotation * self.centre, rotation.abs() * self.half_size);
        Bounds { min: centre - reach, max: centre + reach }
    }

    /// The box in the same frame around other points, with a margin.
    pub fn around(&self, points: &[DVec3], margin: f64) -> OrientedBounds {
        let local = Bounds::of(points.iter().map(|&point| self.to_local * point));
        OrientedBounds { centre: local.centre(), half_size: local.size() / 2.0 + margin, ..*self }
    }

    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        (self.to_local * point - self.centre).abs().cmple(self.half_size).all()
    }

    /// False if a side of this box separates it from a segment.
    #[inline]
    pub fn may_meet(&self, ends: [DVec3; 2]) -> bool {
        let local = Bounds::of(ends.map(|end| self.to_local * end - self.centre));
        local.overlaps(&Bounds { min: -self.half_size, max: self.half_size })
    }

    /// False if a side of this box separates it from `bounds`.
    #[inline]
    pub fn may_overlap(&self, bounds: &Bounds) -> bool {
        let reach = self.half_size + self.to_local.abs() * bounds.size() / 2.0;
        (self.to_local * bounds.centre() - self.centre).abs().cmple(reach).all()
    }

    /// Whether a side of either box separates the two by more than `gap`.
    #[inline]
    pub fn is_clear_of(&self, other: &OrientedBounds, gap: f64) -> bool {
        let separates = |a: &OrientedBounds, b: &OrientedBounds, b_to_a: DMat3| {
            (b_to_a * b.centre - a.centre).abs().cmpgt(a.half_size + b_to_a.abs() * b.half_size + gap).any()
        };
        let rotation = self.to_local * other.to_local.transpose();
        separates(self, other, rotation) || separates(other, self, rotation.transpose())
    }
}
