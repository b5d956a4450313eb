//! Object placements: where each product's own frame lies in the world.

mod grid;
mod linear;

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use self::grid::Grids;
use self::linear::{Alignments, ArcLengthCache};
use crate::diagnostic::{Code, Fault, Outcome};
use crate::ifc::{Attr, Class, Document, Entity, Field};
use crate::pool::prelude::*;

/// Fewer placements than this are not worth handing to another thread.
const BATCH: usize = 256;

/// Every object placement of a document, each resolved once.
pub struct Placements {
    numbers: FxHashMap<u64, usize>,
    nodes: Vec<Outcome<PlacementNode>>,
}

struct PlacementNode {
    parent: Option<usize>,
    /// How many placements its chain has, itself included; zero until `world` is known.
    depth: usize,
    local: DAffine3,
    world: DAffine3,
    /// A fault that was worked around.
    note: Option<Fault>,
}

impl Placements {
    /// Reads the placements in parallel. A fault in one is returned for it and for every placement relative to it.
    pub fn new(document: &Document) -> Placements {
        let entities = document.select(&[Class::IfcObjectPlacement]);
        let numbers: FxHashMap<_, _> =
            entities.iter().enumerate().map(|(number, entity)| (entity.id, number)).collect();
        let grids = entities.iter().any(|entity| entity.class == Class::IfcGridPlacement).then(|| Grids::new(document));
        let is_linear =
            |entity: &Entity| entity.class != Class::IfcLocalPlacement && entity.is_a(Class::IfcLinearPlacement);
        let alignments = if entities.iter().any(is_linear) { Alignments::new(document) } else { Alignments::default() };
        let node = |cache: &mut ArcLengthCache, &placement: &Entity| {
            let mut note = None;
            let (parent, local) = read(placement, grids.as_ref(), &alignments, cache, &mut note)?;
            let parent = parent.map(|parent| number_of(parent, &numbers)).transpose()?;
            Ok(PlacementNode { parent, depth: 0, local, world: local, note })
        };
        let mut nodes: Vec<_> =
            entities.par_iter().with_min_len(BATCH).map_init(ArcLengthCache::default, node).collect();
        compose(&mut nodes, &entities);
        Placements { numbers, nodes }
    }

    /// The faults of placements that could be resolved all the same. That of a curve is given once.
    pub fn notes(&self) -> impl Iterator<Item = &Fault> {
        let mut seen = FxHashSet::default();
        let notes = self.nodes.iter().flatten().filter_map(|node| node.note.as_ref());
        notes.filter(move |note| seen.insert(note.step_id))
    }

    /// The transform from a placement's frame to the world's.
    pub fn world(&self, placement: Entity) -> Outcome<DAffine3> {
        Ok(self.node(number_of(placement, &self.numbers)?)?.world)
    }

    /// The transform from a placement's frame to that of `to`. It is composed from their nearest common ancestor,
    /// so it loses no precision however far that lies from the origin.
    pub fn relative(&self, placement: Entity, to: Entity) -> Outcome<DAffine3> {
        let start = |end| number_of(end, &self.numbers).map(|number| (Some(number), DAffine3::IDENTITY));
        let node = |number: Option<usize>| number.map(|number| self.node(number)).transpose();
        let mut sides = [start(placement)?, start(to)?];
        while sides[0].0 != sides[1].0 {
            let nodes = [node(sides[0].0)?, node(sides[1].0)?];
            let deeper = usize::from(nodes[1].map(|node| node.depth) > nodes[0].map(|node| node.depth));
            let Some(node) = nodes[deeper] else { break };
            sides[deeper] = (node.parent, node.local * sides[deeper].1);
        }
        let [(_, near), (_, far)] = sides;
        let back = far.matrix3.transpose();
        Ok(DAffine3::from_mat3_translation(back * near.matrix3, back * (near.translation - far.translation)))
    }

    fn node(&self, number: usize) -> Outcome<&PlacementNode> {
        self.nodes[number].as_ref().map_err(Fault::clone)
    }
}

fn number_of(placement: Entity, numbers: &FxHashMap<u64, usize>) -> Outcome<usize> {
    numbers.get(&placement.id).copied().ok_or_else(|| placement.fault(Code::WrongType, "is not an object placement"))
}

/// The parent of a placement, and the rigid transform into the parent's frame.
fn read<'d>(
    placement: Entity<'d>,
    grids: Option<&Grids<'d>>,
    alignments: &Alignments<'d>,
    cache: &mut ArcLengthCache,
    note: &mut Option<Fault>,
) -> Outcome<(Option<Entity<'d>>, DAffine3)> {
    let parent_in = |field: Field<'d>| field.optional().map(Field::entity).transpose();
    if placement.class == Class::IfcLocalPlacement {
        let [parent, relative] = placement.fields([Attr::PlacementRelTo, Attr::RelativePlacement]);
        return Ok((parent_in(parent)?, relative.axes()?));
    }
    let [parent] = placement.versioned_fields([Attr::PlacementRelTo]);
    let parent = parent_in(parent)?;
    match placement.class {
        Class::IfcGridPlacement => {
            let of_grid = grids.and_then(|grids| grids.placement_of(placement)).map(Field::entity).transpose()?;
            Ok((of_grid.or(parent), grid::read(placement)?))
        }
        _ if placement.is_a(Class::IfcLinearPlacement) => {
            let (of_alignment, local) = linear::read(placement, alignments, cache, note)?;
            Ok((parent.or(of_alignment), local))
        }
        _ => Err(placement.unsupported()),
    }
}

/// Gives each node its depth and world transform, or the first fault up its chain.
fn compose(nodes: &mut [Outcome<PlacementNode>], entities: &[Entity]) {
    let (mut seen, mut chain) = (vec![false; nodes.len()], Vec::new());
    for first in 0..nodes.len() {
        let mut next = Some(first);
        while let Some(number) = next.filter(|&number| !seen[number]) {
            seen[number] = true;
            chain.push(number);
            next = nodes[number].as_ref().ok().and_then(|node| node.parent);
        }
        let mut above = match next.map(|number| (number, &nodes[number])) {
            None => Ok((0, DAffine3::IDENTITY)),
            Some((number, Ok(PlacementNode { depth: 0, .. }))) => {
                Err(entities[number].fault(Code::Cycle, "is placed relative to itself"))
            }
            Some((_, node)) => node.as_ref().map(|node| (node.depth, node.world)).map_err(Fault::clone),
        };
        while let Some(number) = chain.pop() {
            above = above.and_then(|(depth, world)| {
                let node = nodes[number].as_mut().map_err(|fault| fault.clone())?;
                (node.depth, node.world) = (depth + 1, world * node.local);
                let placed = node.world.is_finite().then_some((node.depth, node.world));
                placed.ok_or_else(|| entities[number].fault(Code::InvalidAttribute, "lies out of range"))
            });
            if let Err(fault) = &above {
                nodes[number] = Err(fault.clone());
            }
        }
    }
}
