//! Everything that differs between subtraction, union and intersection.

use crate::geometry::Appearance;

/// One of the three booleans, for [`Solid::combine`](crate::Solid::combine).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// What is in the solid and in none of the others.
    Subtract,
    /// What is in the solid or in any of the others.
    Unite,
    /// What is in the solid and in all of the others.
    Intersect,
}

/// Which part of one operand's surface is in the result: that inside the other operand, or that outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    Inside,
    Outside,
}

impl Keep {
    /// How many times a vertex is in the result, given its winding number in the other operand.
    #[inline]
    pub fn inclusion(self, winding: i32) -> i32 {
        if self == Keep::Inside { winding } else { 1 - winding }
    }

    /// Whether a kept piece of an edge starts at a crossing where the edge is `entering` the other operand, or not.
    #[inline]
    pub fn starts(self, entering: bool) -> bool {
        entering == (self == Keep::Inside)
    }
}

impl Operation {
    pub(super) fn keep_of_host(self) -> Keep {
        if self == Operation::Intersect { Keep::Inside } else { Keep::Outside }
    }

    pub(super) fn keep_of_cutter(self) -> Keep {
        if self == Operation::Unite { Keep::Outside } else { Keep::Inside }
    }

    /// Whether applying two cutters in turn is the same as applying their union.
    pub(super) fn can_batch(self) -> bool {
        self != Operation::Intersect
    }

    /// Whether the cutter's faces are reversed in the result.
    pub(super) fn flips_cutter(self) -> bool {
        self == Operation::Subtract
    }

    /// How a cutter's face looks in the result. Except in a union, it takes the host's style.
    pub(super) fn appearance(self, own: Appearance) -> Appearance {
        if self == Operation::Unite { own } else { Appearance { style_slot: 0, ..own } }
    }

    /// Whether a cutter's face is perturbed outward or inward, when it is flush with faces of the host whose normals
    /// point the `same` way, the `opposite` way, or both. It goes the way that leaves neither a skin nor a slit.
    pub(super) fn perturbs_outward(self, same: bool, opposite: bool) -> bool {
        match self {
            Operation::Subtract => same,
            Operation::Unite => opposite,
            Operation::Intersect => !opposite,
        }
    }

    /// The least and the greatest volume of the result, for cutters that do not overlap each other.
    pub(super) fn volume_range(self, host: f64, cutters: f64) -> [f64; 2] {
        match self {
            Operation::Subtract => [(host - cutters).max(0.0), host],
            Operation::Unite => [host.max(cutters), host + cutters],
            Operation::Intersect => [0.0, host.min(cutters)],
        }
    }
}
