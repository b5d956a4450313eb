//! All that differs between subtraction, union and intersection.

use crate::geometry::Appearance;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Subtract,
    Unite,
    Intersect,
}

/// Which part of one operand's boundary is in the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Inside,
    Outside,
}

impl Part {
    /// How often a point is kept that lies `winding` times inside the other operand.
    #[inline]
    pub fn kept(self, winding: i32) -> i32 {
        if self == Part::Inside { winding } else { 1 - winding }
    }

    /// Whether the kept part of an edge begins where it enters, or where it leaves, the other operand.
    #[inline]
    pub fn begins(self, entering: bool) -> bool {
        entering == (self == Part::Inside)
    }
}

impl Operation {
    pub fn host_part(self) -> Part {
        if self == Operation::Intersect { Part::Inside } else { Part::Outside }
    }

    pub fn cutter_part(self) -> Part {
        if self == Operation::Unite { Part::Outside } else { Part::Inside }
    }

    /// Whether applying two cutters in turn is the same as applying their union.
    pub fn takes_unions(self) -> bool {
        self != Operation::Intersect
    }

    /// Whether the cutter's faces are turned over in the result.
    pub fn flips_cutter(self) -> bool {
        self == Operation::Subtract
    }

    /// How a cutter's face looks in the result. A reveal takes the style of what was cut.
    pub fn appearance(self, appearance: Appearance) -> Appearance {
        if self == Operation::Unite { appearance } else { Appearance { style_slot: 0, ..appearance } }
    }

    /// Whether a probe's face moves outward, when it is flush with host faces that look the `same` way, the
    /// `opposite` way, or both. It goes the way that leaves neither a skin nor a slit.
    pub fn pushes_outward(self, same: bool, opposite: bool) -> bool {
        match self {
            Operation::Subtract => same,
            Operation::Unite => opposite,
            Operation::Intersect => !opposite,
        }
    }

    /// The least and the greatest volume of the result, for cutters that do not overlap.
    pub fn volume_range(self, host: f64, cutters: f64) -> [f64; 2] {
        match self {
            Operation::Subtract => [(host - cutters).max(0.0), host],
            Operation::Unite => [host.max(cutters), host + cutters],
            Operation::Intersect => [0.0, host.min(cutters)],
        }
    }
}
