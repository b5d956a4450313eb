//! Turns the library's errors and panics into those of `src/errors.ts`.

use std::fmt::Display;
use std::io::ErrorKind;

use voidfill::{Code, Diagnostic, EditError, PlanError, ReadError, Severity, SolidError};
use wasm_bindgen::prelude::*;

/// A JavaScript error, which the call throws.
pub type Result<T> = std::result::Result<T, JsValue>;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    #[wasm_bindgen(js_name = error)]
    fn new_error(class: &str, message: &str) -> JsValue;
    fn panicked(message: &str);
}

/// A panic ends in a trap, which has no message, so the host is told first.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
}

/// Where every failed bounds check ends; see `bindgen/bounds_checks.rs`.
#[wasm_bindgen]
pub fn index_out_of_bounds() {
    panic!("index out of bounds");
}

pub fn named(class: &str, message: impl Display) -> JsValue {
    new_error(class, &message.to_string())
}

pub fn out_of_range(message: impl Display) -> JsValue {
    named("RangeError", message)
}

/// An error if the call that gave these diagnostics passed a limit, and so has no result.
pub fn unless_refused(diagnostics: &[Diagnostic]) -> Result<()> {
    let refusal = diagnostics.iter().find(|it| it.code == Code::LimitExceeded && it.severity == Severity::Error);
    refusal.map_or(Ok(()), |refusal| Err(named("LimitError", &refusal.message)))
}

pub fn of_read(error: ReadError) -> JsValue {
    match &error {
        ReadError::Io(cause) if cause.kind() == ErrorKind::OutOfMemory => named("OutOfMemoryError", error),
        ReadError::UnknownEncoding { .. } => out_of_range(error),
        _ => named("ReadError", error),
    }
}

pub fn of_edit(error: EditError) -> JsValue {
    match error {
        EditError::Stopped(refusal) => named("LimitError", refusal.message),
        _ => named("EditError", error),
    }
}

pub fn of_plans(error: PlanError) -> JsValue {
    match error {
        PlanError::Stopped(refusal) => named("LimitError", refusal.message),
        _ => out_of_range(error),
    }
}

pub fn of_solid(error: SolidError) -> JsValue {
    match error {
        SolidError::InvalidTolerance => out_of_range(error),
        _ => named("SolidError", error),
    }
}
