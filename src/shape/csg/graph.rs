//! Reads a CSG tree, which may share nodes, into a list in post-order. It uses no recursion, so any depth is safe.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Fault, Outcome};
use crate::ifc::style::{Style, Styles};
use crate::ifc::{Attr, Class, Entity, Field};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Difference,
    Union,
    Intersection,
}

/// One entity of a tree. Operands are indices of earlier nodes.
pub enum CsgNode<'d> {
    /// A solid or a half-space, with the style of the outermost boolean above it that has one.
    Leaf(Entity<'d>, Option<Style>),
    Boolean(Entity<'d>, Operator, [usize; 2]),
    Invalid(Fault),
}

enum Step<'d> {
    Enter(Outcome<Entity<'d>>, Option<Style>),
    /// Both operands of a boolean have been listed.
    Combine(Entity<'d>, Operator),
    /// The tree of an `IfcCsgSolid` has been listed.
    Unwrap(Entity<'d>),
}

/// Whether an item is an `IfcBooleanResult` or an `IfcCsgSolid`.
pub fn handles(item: Entity) -> bool {
    matches!(item.class, Class::IfcBooleanResult | Class::IfcBooleanClippingResult | Class::IfcCsgSolid)
}

/// The nodes under `root`, each once however often it is used, operands first and `root` last.
pub fn read<'d>(root: Entity<'d>, styles: &Styles) -> Vec<CsgNode<'d>> {
    // An entity has no index while its operands are being read.
    let mut index_of = FxHashMap::<u64, Option<usize>>::default();
    let (mut nodes, mut operands) = (Vec::new(), Vec::new());
    let mut steps = vec![Step::Enter(Ok(root), None)];
    while let Some(step) = steps.pop() {
        let (id, node) = match step {
            Step::Enter(Err(fault), _) => (None, CsgNode::Invalid(fault)),
            Step::Enter(Ok(entity), inherited) => match index_of.get(&entity.id) {
                Some(&Some(index)) => {
                    operands.push(index);
                    continue;
                }
                Some(None) => (None, CsgNode::Invalid(entity.fault(Code::Cycle, "is defined in terms of itself"))),
                None if !handles(entity) => (Some(entity.id), CsgNode::Leaf(entity, inherited)),
                None => match open(entity, inherited.or(styles.of_item(entity.id)), &mut steps) {
                    Ok(()) => {
                        index_of.insert(entity.id, None);
                        continue;
                    }
                    Err(fault) => (Some(entity.id), CsgNode::Invalid(fault)),
                },
            },
            Step::Combine(entity, operator) => {
                let pair = operands.len() - 2;
                let node = CsgNode::Boolean(entity, operator, [operands[pair], operands[pair + 1]]);
                operands.truncate(pair);
                (Some(entity.id), node)
            }
            Step::Unwrap(entity) => {
                index_of.insert(entity.id, operands.last().copied());
                continue;
            }
        };
        index_of.extend(id.map(|id| (id, Some(nodes.len()))));
        operands.push(nodes.len());
        nodes.push(node);
    }
    nodes
}

/// Pushes the steps that read a boolean result or a CSG solid.
fn open<'d>(entity: Entity<'d>, style: Option<Style>, steps: &mut Vec<Step<'d>>) -> Outcome<()> {
    let enter = |operand: Field<'d>| Step::Enter(operand.entity(), style);
    if entity.class == Class::IfcCsgSolid {
        steps.extend([Step::Unwrap(entity), enter(entity.get(Attr::TreeRootExpression))]);
        return Ok(());
    }
    let [operator, first, second] = entity.fields([Attr::Operator, Attr::FirstOperand, Attr::SecondOperand]);
    let operator = match operator {
        _ if operator.is("DIFFERENCE") => Operator::Difference,
        _ if operator.is("UNION") => Operator::Union,
        _ if operator.is("INTERSECTION") => Operator::Intersection,
        _ => return Err(entity.fault(Code::InvalidAttribute, "has no known Operator")),
    };
    steps.extend([Step::Combine(entity, operator), enter(second), enter(first)]);
    Ok(())
}
