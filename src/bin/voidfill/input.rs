//! Opens a model from a path or from standard input.

use std::io::{self, Read};
use std::path::Path;

use voidfill::{Model, ReadError, ReadOptions};

use crate::Failure;
use crate::output::is_standard_stream;

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<Model, Failure> {
    let model = if is_standard_stream(path) { from_standard_input(options) } else { Model::open_with(path, options) };
    model.map_err(|error| {
        let advice = if matches!(error, ReadError::TooLarge { .. }) { "; --max-unzipped-bytes raises it" } else { "" };
        format!("cannot read {}: {error}{advice}", name(path))
    })
}

fn from_standard_input(options: &ReadOptions) -> Result<Model, ReadError> {
    let mut bytes = Vec::new();
    io::stdin().lock().read_to_end(&mut bytes)?;
    Model::from_bytes_with(bytes, options)
}
