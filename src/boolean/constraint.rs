//! The shortest move of a vertex that takes it to up to three planes, found by Gram-Schmidt.

use glam::DVec3;

use crate::geometry::tolerance;

/// The move of one vertex, and of its perturbed copy, that satisfies the constraints so far.
#[derive(Clone, Copy, Default)]
pub struct VertexMove {
    /// The move of the vertex itself.
    pub snap: DVec3,
    /// The further move of its perturbed copy.
    pub perturbation: DVec3,
    /// An orthonormal basis of the `count` directions that are constrained so far.
    constrained: [DVec3; 3],
    count: usize,
}

impl VertexMove {
    #[inline]
    pub fn is_constrained(&self) -> bool {
        self.count > 0
    }

    /// Requires the two moves to be `snap` and `offset` along `normal`, and keeps the earlier constraints. It is ignored
    /// if the normal is so nearly dependent on the earlier ones that the vertex would slide further than `max_slide`.
    #[inline]
    pub fn constrain(&mut self, normal: DVec3, snap: f64, offset: f64, max_slide: f64) {
        if self.count == 3 {
            return;
        }
        let free = self.constrained[..self.count].iter().fold(normal, |free, used| free - *used * used.dot(free));
        let sine = free.length();
        let (snap, offset) = (snap - normal.dot(self.snap), offset - normal.dot(self.perturbation));
        let is_short = sine > tolerance::PARALLEL && snap.abs() + offset.abs() < max_slide * sine;
        if sine >= tolerance::MIN_CONSTRAINT_SINE || is_short {
            let scale = sine.recip();
            self.constrained[self.count] = free * scale;
            self.snap += free * (snap * scale * scale);
            self.perturbation += free * (offset * scale * scale);
            self.count += 1;
        }
    }
}
