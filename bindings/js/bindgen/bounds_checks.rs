//! Makes every failed bounds check end in one panic that has no arguments.
//!
//! There are thousands of checks, and each has a place in the source of its own, which does not compress. The checks
//! themselves stay. wasm-opt then removes the arguments that are no longer read.

use std::error::Error;

use walrus::ir::{Call, Const, Instr, InstrSeq, Value, Visitor, dfs_in_order};
use walrus::{ConstExpr, DataKind, FunctionId, Module};

/// The standard library's functions for a failed check. The last argument of each is the address of a `Location`.
const FAILURES: [&str; 2] = ["panicking::panic_bounds_check", "slice::index::slice_index_fail"];

/// The function of `rust/errors.rs` that takes their place.
const REPLACEMENT: &str = "index_out_of_bounds";

const LOCATION_BYTES: usize = 16;

pub fn merge(module: &mut Module) -> Result<(), Box<dyn Error>> {
    let is_failure = |name: &String| FAILURES.iter().any(|failure| name.contains(failure));
    let failures = module.funcs.iter().filter(|function| function.name.as_ref().is_some_and(is_failure));
    let mut found = Locations { failures: failures.map(|function| function.id()).collect(), addresses: Vec::new() };
    for (_, function) in module.funcs.iter_local() {
        dfs_in_order(&mut found, function, function.entry_block());
    }
    clear(module, &found.addresses);

    let replacement = module.exports.get_func(REPLACEMENT)?;
    for failure in found.failures {
        let function = module.funcs.get_mut(failure).kind.unwrap_local_mut();
        let mut body = function.builder_mut().func_body();
        body.instrs_mut().clear();
        body.call(replacement).unreachable();
    }
    Ok(())
}

struct Locations {
    failures: Vec<FunctionId>,
    addresses: Vec<usize>,
}

impl<'m> Visitor<'m> for Locations {
    fn start_instr_seq(&mut self, block: &'m InstrSeq) {
        for pair in block.instrs.windows(2) {
            if let [(Instr::Const(Const { value: Value::I32(address) }), _), (Instr::Call(Call { func }), _)] = pair
                && self.failures.contains(func)
            {
                self.addresses.push(*address as usize);
            }
        }
    }
}

/// Fills each `Location` with zeros. If another panic shares it, that names no file.
fn clear(module: &mut Module, addresses: &[usize]) {
    for segment in Vec::from_iter(module.data.iter().map(|segment| segment.id())) {
        let segment = module.data.get_mut(segment);
        let DataKind::Active { offset: ConstExpr::Value(Value::I32(start)), .. } = segment.kind else { continue };
        for offset in addresses.iter().filter_map(|address| address.checked_sub(start as usize)) {
            if let Some(location) = segment.value.get_mut(offset..offset + LOCATION_BYTES) {
                location.fill(0);
            }
        }
    }
}
