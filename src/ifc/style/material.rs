//! The styles that products take from their materials.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Style;
use super::faults::Faults;
use super::surface::Surfaces;
use crate::ifc::material_set::{by_object, member_list, used_set};
use crate::ifc::{Attr, Class, Entity, Field};
use crate::sort::Sort;

/// The name of a shape aspect, as its number in [`Names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

/// The names of shape aspects. Letter case and spaces at either end are ignored.
#[derive(Default)]
pub(super) struct Names(FxHashMap<String, Name>);

impl Names {
    pub fn add(&mut self, name: Field) -> Option<Name> {
        let next = Name(self.0.len() as u32);
        Some(*self.0.entry(Names::key(name)?).or_insert(next))
    }

    fn of(&self, entity: Entity) -> Option<Name> {
        if self.0.is_empty() { None } else { self.0.get(&Names::key(entity.get(Attr::Name))?).copied() }
    }

    fn key(name: Field) -> Option<String> {
        Some(name.text()?.trim().to_lowercase()).filter(|key| !key.is_empty())
    }
}

/// The style of each `IfcMaterial` that has one, by its STEP id.
pub(super) type Styled = FxHashMap<u64, Style>;

/// Reads each `IfcMaterialDefinitionRepresentation`.
pub(super) fn styled<'d>(
    definitions: impl Iterator<Item = Entity<'d>>,
    surfaces: &Surfaces,
    faults: &mut Faults,
) -> Styled {
    let mut styled = Styled::default();
    for definition in definitions {
        let [representations, material] = definition.fields([Attr::Representations, Attr::RepresentedMaterial]);
        let Some(material) = faults.follow(material) else { continue };
        for representation in representations.one_or_many() {
            let Some(representation) = faults.follow_to(representation, Class::IfcRepresentation) else { continue };
            for item in representation.get(Attr::Items).one_or_many() {
                let item = faults.follow_to(item, Class::IfcStyledItem);
                if let Some(style) = item.and_then(|item| surfaces.best(item.get(Attr::Styles), faults)) {
                    let kept = styled.entry(material.id).or_insert(style);
                    *kept = surfaces.better(*kept, style);
                }
            }
        }
    }
    styled
}

/// One layer, constituent or profile of a set, or one material of a list.
pub(super) struct Member {
    /// The STEP id of its `IfcMaterial`, if it has one.
    material: Option<u64>,
    style: Option<Style>,
    is_ventilated: bool,
    /// Its own name and its material's, where a shape aspect has them too.
    names: [Option<Name>; 2],
}

impl Member {
    fn opacity(&self) -> Option<f32> {
        Some(self.style?.rgba()?.opacity())
    }

    fn is_air(&self) -> bool {
        self.is_ventilated || self.opacity() == Some(0.0)
    }
}

/// The styles of a material, or of a set of them.
pub(super) struct MaterialStyles {
    /// For an item that no shape aspect ties to a member.
    main: Option<Style>,
    /// The same, for a pane.
    glazing: Option<Style>,
    /// For the items of the shape aspects with these names. It is sorted, and has each name once.
    named: Vec<(Name, Option<Style>)>,
    /// That of its first layer, if it is a layer set.
    pub first_layer: Option<Option<Style>>,
}

impl MaterialStyles {
    /// `None` if no member has a style.
    pub fn of(set: Entity, members: Vec<Member>) -> Option<MaterialStyles> {
        members.iter().find_map(|member| member.style)?;
        let has_substance = !members.iter().all(Member::is_air);
        let solid = members.iter().filter(|member| !(has_substance && member.is_air()));
        let opaque = solid.clone().find(|member| member.opacity() == Some(1.0));
        // The whole is see-through only if both its outer members are known to be.
        let outer = || solid.clone().next().filter(|_| solid.clone().next_back().is_some_and(|m| m.style.is_some()));
        let main = opaque.or_else(outer);
        let see_through = solid.clone().find(|member| member.opacity().is_some_and(|opacity| opacity < 1.0));
        let glazing = see_through.or_else(|| solid.clone().find(|member| member.style.is_none())).or(main);

        let by = |which: usize| members.iter().filter_map(move |member| Some((member.names[which]?, member.style)));
        let mut named: Vec<_> = by(0).chain(by(1)).collect();
        named.stable_sort_by_key(|&(name, _)| name);
        named.dedup_by_key(|&mut (name, _)| name);
        let [main, glazing] = [main, glazing].map(|member| member?.style);
        let first_layer = (set.class == Class::IfcMaterialLayerSet).then(|| members[0].style);
        Some(MaterialStyles { main, glazing, named, first_layer })
    }

    /// The style of an item in a shape aspect of this name, or in none.
    pub fn style(&self, aspect: Option<Name>, is_pane: bool) -> Option<Style> {
        match aspect.and_then(|aspect| self.named.binary_search_by_key(&aspect, |&(name, _)| name).ok()) {
            Some(index) => self.named[index].1,
            None if is_pane => self.glazing,
            None => self.main,
        }
    }
}

/// The `IfcMaterial` that a face drawn in `style` is made of: the first that has that style, or else the first of
/// all. Air counts only if there is nothing else.
pub(super) fn material_in(members: &[Member], style: Option<Style>) -> Option<u64> {
    let known = members.iter().filter(|member| member.material.is_some());
    known.min_by_key(|member| (member.style != style, member.is_air()))?.material
}

/// What is kept of the material, or the set of them, of each product and type.
pub(super) struct Materials<T> {
    sets: Vec<T>,
    /// Indices into `sets`, by the STEP id of a product or a type.
    by_object: FxHashMap<u64, usize>,
}

impl<T> Default for Materials<T> {
    fn default() -> Self {
        Materials { sets: Vec::new(), by_object: FxHashMap::default() }
    }
}

impl<T> Materials<T> {
    /// Reads each `IfcRelAssociatesMaterial` and `IfcRelDefinesByType` among `all`. `keep` is given each set once.
    pub fn new(
        all: &[Entity],
        styled: &Styled,
        names: &Names,
        faults: &mut Faults,
        keep: impl Fn(Entity, Vec<Member>) -> Option<T>,
    ) -> Materials<T> {
        let (mut sets, mut by_set) = (Vec::new(), FxHashMap::default());
        let index_of = |material| {
            let material = faults.follow(material)?;
            let set = used_set(material).and_then(|set| faults.follow(set)).unwrap_or(material);
            *by_set.entry(set.id).or_insert_with(|| {
                sets.push(keep(set, members(set, styled, names, faults))?);
                Some(sets.len() - 1)
            })
        };
        let by_object = by_object(all, index_of, |_, _| false);
        Materials { sets, by_object }
    }

    pub fn of(&self, object: u64) -> Option<&T> {
        self.by_object.get(&object).map(|&set| &self.sets[set])
    }
}

impl Materials<MaterialStyles> {
    /// The names of shape aspects that some member has.
    pub fn names(&self) -> FxHashSet<Name> {
        self.sets.iter().flat_map(|set| &set.named).map(|&(name, _)| name).collect()
    }
}

/// The members of a set or a list. Anything else is its own only member.
fn members(set: Entity, styled: &Styled, names: &Names, faults: &mut Faults) -> Vec<Member> {
    let listed: Vec<Entity> = match member_list(set) {
        Some(list) => list.one_or_many().filter_map(|member| faults.follow(member)).collect(),
        None => vec![set],
    };
    let read = |member: Entity| {
        let [material, ventilated] = member.fields([Attr::Material, Attr::IsVentilated]);
        let material = faults.follow(material).unwrap_or(member);
        Member {
            material: (material.class == Class::IfcMaterial).then_some(material.id),
            style: styled.get(&material.id).copied(),
            is_ventilated: ventilated.flag() == Some(true),
            names: [member, material].map(|entity| names.of(entity)),
        }
    };
    listed.into_iter().map(read).collect()
}
