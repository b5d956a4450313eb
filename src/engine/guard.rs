//! Catches a panic, so that it costs only the element that caused it.

use std::panic::{self, AssertUnwindSafe};

use crate::diagnostic::{Code, Outcome};
use crate::ifc::Entity;

/// Does the work for one entity, and turns a panic into a fault. The caller must then discard what `work` changed.
pub(crate) fn catch_panic<T>(entity: Entity, work: impl FnOnce() -> T) -> Outcome<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        entity.fault(Code::InternalError, format_args!("could not be built, because of a bug: {cause}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ifc::Document;

    #[test]
    fn panic_becomes_a_fault_that_names_the_entity_and_the_cause() {
        let document = Document::of_records("#7=IFCWALL();");
        let wall = document.entity(7).unwrap();
        let fault = catch_panic(wall, || panic!("no edge {}", wall.id)).unwrap_err();
        assert_eq!((fault.code, fault.step_id), (Code::InternalError, 7));
        assert_eq!(fault.message, "#7 IfcWall could not be built, because of a bug: no edge 7");
    }
}
