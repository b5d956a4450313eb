//! Whether a boundary is closed and outward, found in one pass with no welding, sorting or tables of edges.
//!
//! Each position is hashed to a point of a plane of 64-bit integers. There the shoelace sum of a set of edges is zero
//! if each is run as often in one direction as in the other, and otherwise only by a chance of about one in 2^60.

use std::num::Wrapping;

use glam::DVec3;

use crate::geometry::tolerance::SHEET;
use crate::geometry::{Face, Solid};

type Word = Wrapping<u64>;

/// The image of each vertex in the plane of integers. Equal positions have equal images.
pub struct Images(Vec<[Word; 2]>);

/// The finaliser of SplitMix64.
#[inline]
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

impl Images {
    pub fn of(solid: &Solid) -> Images {
        let image = |vertex: &DVec3| {
            // Adding zero turns a negative zero positive.
            let first = (*vertex + 0.0).to_array().iter().fold(1, |hash, part| mix(hash ^ part.to_bits()));
            [Wrapping(first), Wrapping(mix(!first))]
        };
        Images(solid.vertices.iter().map(image).collect())
    }

    /// A face's share of the shoelace sum.
    #[inline]
    pub fn rim(&self, face: Face) -> Word {
        let mut sum = Wrapping(0);
        for ring in face.loops() {
            let mut from = self.0[ring[ring.len() - 1] as usize];
            for &corner in ring {
                let to = self.0[corner as usize];
                sum += from[0] * to[1] - from[1] * to[0];
                from = to;
            }
        }
        sum
    }
}

/// Whether each edge is run as often in one direction as in the other, between equal positions.
pub fn is_closed(solid: &Solid) -> bool {
    let images = Images::of(solid);
    solid.faces().map(|face| images.rim(face)).sum::<Word>().0 == 0
}

/// Whether each edge has an even number of faces, whichever way they run.
pub fn has_no_rim(solid: &Solid) -> bool {
    let images = Images::of(solid).0;
    let undirected = |(from, to): (u32, u32)| {
        let (from, to) = (images[from as usize][0], images[to as usize][0]);
        if from == to { 0 } else { mix((from + to).0) }
    };
    solid.faces().flat_map(Face::edges).map(undirected).fold(0, |all, edge| all ^ edge) == 0
}

/// The volume and area of some faces.
#[derive(Clone, Copy, Default)]
pub struct Measure {
    /// Where the cones that make up the volume meet: a vertex, so that distance from the origin costs no digits.
    apex: Option<DVec3>,
    pub volume: f64,
    pub area: f64,
    pub area_vector: DVec3,
}

impl Measure {
    #[inline]
    pub fn add(&mut self, face: Face) {
        let (vector, corner) = (face.area_vector(), face.points().next().unwrap_or_default());
        self.volume += vector.dot(corner - *self.apex.get_or_insert(corner)) * (1.0 / 3.0);
        self.area += vector.length();
        self.area_vector += vector;
    }

    pub fn is_outward(&self) -> bool {
        self.volume > self.area * SHEET
    }

    pub fn is_inward(&self) -> bool {
        self.volume < -self.area * SHEET
    }
}

/// A boundary divided into *runs*: the shortest stretches of consecutive faces that are closed.
pub struct Survey {
    /// The end of each run among the faces, and its measure.
    runs: Vec<(usize, Measure)>,
    rim: Word,
}

impl Survey {
    pub fn of(solid: &Solid) -> Survey {
        let images = Images::of(solid);
        let mut survey = Survey { runs: Vec::new(), rim: Wrapping(0) };
        let mut measure = Measure::default();
        for (index, face) in solid.faces().enumerate() {
            measure.add(face);
            survey.rim += images.rim(face);
            if survey.is_closed() {
                survey.runs.push((index + 1, std::mem::take(&mut measure)));
            }
        }
        survey
    }

    /// Whether no faces are left over after the last run.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.rim.0 == 0
    }

    pub fn run_ends(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().map(|run| run.0)
    }

    pub fn has_inward_run(&self) -> bool {
        self.runs.iter().any(|run| run.1.is_inward())
    }

    pub fn encloses_volume(&self) -> bool {
        self.runs.iter().any(|run| run.1.is_outward())
    }

    pub fn all_runs_are_solid(&self) -> bool {
        self.runs.iter().all(|run| run.1.is_outward())
    }
}
