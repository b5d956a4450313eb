//! Sections: the outlines and caps where a plane cuts the meshes of elements.
//!
//! Each mesh is cut into chains of segments ([`slice`]), the open chains of an element are joined ([`join`]), the closed
//! ones become a region for each instance ([`region`]), and that is triangulated. Nothing is cached, so an edited scene
//! and a streamed element are cut in the same way.

mod join;
mod plane;
mod region;
mod slice;

use glam::DVec2;

pub use plane::SectionPlane;

use self::region::Ring;
use self::slice::Slicer;
use super::{Element, Instance, Scene};
use crate::geometry::Triangulator;
use crate::geometry::polygon::signed_area;
use crate::pool::prelude::*;
use crate::shape::curve::ring::CornerRing;
use crate::sort::Sort;

/// The fewest elements that are worth cutting on another thread. A plane misses most of them.
const MIN_ELEMENTS_PER_TASK: usize = 64;

/// Where a plane cuts one element.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// The STEP id of the element.
    pub step_id: u64,
    /// One for each instance that is cut, in their order. Parts overlap only where the solids of two instances do.
    pub parts: Vec<SectionPart>,
}

/// Where a plane cuts one instance, in the [plane's coordinates](SectionPlane) and in metres.
///
/// Solids of the instance that overlap are united. A solid whose faces have several materials is in several instances,
/// and each of its outlines goes to the one that gives most of its length.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SectionPart {
    /// Its index in the element's [`instances`](Element::instances).
    pub instance: usize,
    /// The [`material_index`](super::Instance::material_index) of that instance.
    pub material_index: usize,
    /// The corners of closed rings, one ring after another. A ring does not repeat its first corner. Outlines run
    /// anticlockwise and holes clockwise. Rings may touch, but do not cross.
    pub points: Vec<[f64; 2]>,
    /// Where each ring ends in `points`, and the next begins.
    pub ring_ends: Vec<u32>,
    /// The cap, which fills the rings: three of `points` for each triangle, anticlockwise.
    pub indices: Vec<u32>,
    /// The polylines along which an open surface is cut without enclosing anything. They have no cap.
    pub lines: Vec<Vec<[f64; 2]>>,
}

impl Section {
    /// The sum of the areas of its parts, in square metres.
    pub fn area(&self) -> f64 {
        self.parts.iter().map(SectionPart::area).sum()
    }
}

impl SectionPart {
    /// The corners of each ring.
    pub fn rings(&self) -> impl Iterator<Item = &[[f64; 2]]> {
        self.ring_ends
            .iter()
            .scan(0, |start, &end| Some(&self.points[std::mem::replace(start, end as usize)..end as usize]))
    }

    /// The area of the cap, in square metres.
    pub fn area(&self) -> f64 {
        self.rings().map(|ring| signed_area(ring.iter().copied().map(DVec2::from))).sum()
    }
}

impl Scene {
    /// The section of each element that the plane cuts, in order of STEP id. See [`Element::section`].
    ///
    /// ```
    /// # let scene = voidfill::Model::open("assets/house.ifc")?.scene(&voidfill::Options::default());
    /// let plane = voidfill::SectionPlane::horizontal(1.2).expect("the height is finite");
    /// for section in scene.section(&plane) {
    ///     for part in &section.parts {
    ///         let corners: Vec<[f64; 3]> = part.points.iter().map(|&point| plane.to_world(point)).collect();
    ///         println!("#{}: {} triangles on {corners:?}", section.step_id, part.indices.len() / 3);
    ///     }
    /// }
    /// # Ok::<(), voidfill::ReadError>(())
    /// ```
    pub fn section(&self, plane: &SectionPlane) -> Vec<Section> {
        self.map_outlines(plane, |triangulator, element, outlines| outlines.capped(element, triangulator))
    }

    /// The work of a section: a step for each element and instance, and for each triangle of a mesh that may be cut.
    pub(crate) fn section_steps(&self, plane: &SectionPlane) -> usize {
        let of_instance = |Instance { mesh, placement, .. }: &Instance| {
            if slice::straddles(mesh, &plane.view_of(placement)) { mesh.indices.len() / 3 } else { 1 }
        };
        let instances = self.elements.iter().flat_map(|element| &element.instances);
        instances.map(of_instance).fold(self.elements.len(), usize::saturating_add)
    }

    /// Calls `finish` with the outlines of each element that the plane cuts, in parallel, and keeps the order.
    pub(crate) fn map_outlines<'s, Scratch: Default, T: Send>(
        &'s self,
        plane: &SectionPlane,
        finish: impl Fn(&mut Scratch, &'s Element, Outlines) -> T + Sync,
    ) -> Vec<T> {
        let cut = |(slicer, scratch): &mut (Slicer, Scratch), element| {
            Outlines::of(element, plane, slicer).map(|outlines| finish(scratch, element, outlines))
        };
        let elements = self.elements.par_iter().with_min_len(MIN_ELEMENTS_PER_TASK);
        elements.map_init(Default::default, cut).flatten_iter().collect()
    }
}

impl Element {
    /// Where the plane cuts it; `None` if it does not.
    ///
    /// A vertex within 0.1 mm of the plane counts as behind it, so the result is that of a plane just in front. At
    /// the level of a floor, a horizontal plane cuts the walls that stand on it, and not the slab.
    pub fn section(&self, plane: &SectionPlane) -> Option<Section> {
        Some(Outlines::of(self, plane, &mut Slicer::default())?.capped(self, &mut Triangulator::default()))
    }
}

/// An element's section without caps. It has at least one part.
pub(crate) struct Outlines {
    /// The point of the plane that the others are relative to. It is near them, so that areas and predicates are precise.
    pub anchor: DVec2,
    pub parts: Vec<PartOutlines>,
}

/// As [`SectionPart`]. It has at least one ring or line.
pub(crate) struct PartOutlines {
    pub instance: usize,
    pub rings: Vec<CornerRing>,
    pub lines: Vec<Vec<DVec2>>,
}

impl Outlines {
    fn of(element: &Element, plane: &SectionPlane, slicer: &mut Slicer) -> Option<Outlines> {
        let anchor = plane.view_of(&element.instances.first()?.placement).translation.truncate();
        let (plane, mut chains) = (plane.centred_on(anchor), Vec::new());
        for (index, instance) in element.instances.iter().enumerate() {
            let view = plane.view_of(&instance.placement);
            if slice::straddles(&instance.mesh, &view) {
                slicer.slice(&instance.mesh, &view, index, &mut chains);
            }
        }
        join::join(&mut chains);

        let (mut rings, mut lines) = (Vec::new(), Vec::new());
        for chain in chains {
            match chain.is_closed.then(|| Ring::new(&chain.points, chain.instance, chain.is_two_sided)).flatten() {
                Some(ring) => rings.push(ring),
                None if chain.is_two_sided || !chain.is_closed => lines.push(chain),
                // The plane touches a solid at an edge.
                None => {}
            }
        }
        region::nest(&mut rings);
        rings.stable_sort_by_key(|ring| ring.instance);
        lines.stable_sort_by_key(|line| line.instance);

        let (mut rings, mut lines, mut parts) =
            (rings.into_iter().peekable(), lines.into_iter().peekable(), Vec::new());
        for instance in 0..element.instances.len() {
            let own = std::iter::from_fn(|| rings.next_if(|ring| ring.instance == instance));
            let rings = region::unite(own.map(|ring| ring.corners).collect());
            let own = std::iter::from_fn(|| lines.next_if(|line| line.instance == instance));
            let lines: Vec<_> = own.map(|line| line.points).collect();
            if !(rings.is_empty() && lines.is_empty()) {
                parts.push(PartOutlines { instance, rings, lines });
            }
        }
        (!parts.is_empty()).then_some(Outlines { anchor, parts })
    }

    /// The rings around all its parts together.
    pub fn united(&self) -> Vec<CornerRing> {
        match &self.parts[..] {
            [only] => only.rings.clone(),
            parts => region::unite(parts.iter().flat_map(|part| &part.rings).cloned().collect()),
        }
    }

    fn capped(self, element: &Element, triangulator: &mut Triangulator) -> Section {
        let placed = |points: Vec<DVec2>| points.into_iter().map(|point| (point + self.anchor).into()).collect();
        let capped = |PartOutlines { instance, rings, lines }| {
            let (mut points, mut ring_ends, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
            for ring in rings {
                points.extend(ring.iter().map(|corner| corner.at));
                ring_ends.push(points.len() as u32);
            }
            triangulator.polygon(&points, &ring_ends, &mut triangles);
            SectionPart {
                instance,
                material_index: element.instances[instance].material_index(),
                points: placed(points),
                ring_ends,
                indices: triangles.into_flattened(),
                lines: lines.into_iter().map(placed).collect(),
            }
        };
        Section { step_id: element.step_id(), parts: self.parts.into_iter().map(capped).collect() }
    }
}
