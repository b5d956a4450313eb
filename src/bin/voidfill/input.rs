//! Opens a model from a path or from standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use memmap2::Mmap;
use voidfill::{Model, ReadError, ReadOptions};

use crate::output::is_standard_stream;
use crate::status::Failure;

/// The name of an input in messages.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path, options: &ReadOptions) -> Result<Model, Failure> {
    let model = if is_standard_stream(path) {
        from_standard_input(options)
    } else if let Some(map) = map(path) {
        Model::from_shared(map, options)
    } else {
        Model::open_with(path, options)
    };
    model.map_err(|error| {
        let advice = if matches!(error, ReadError::TooLarge { .. }) { "; --max-unzipped-bytes raises it" } else { "" };
        format!("cannot read {}: {error}{advice}", name(path))
    })
}

/// Memory-maps a regular file, which avoids allocating and filling a copy. Not on Windows, where a mapped file cannot
/// be replaced by its own output.
#[expect(unsafe_code)]
fn map(path: &Path) -> Option<Mmap> {
    let file = (cfg!(unix) && path.is_file()).then(|| File::open(path).ok())??;
    // SAFETY: the file must not be changed in place while it is mapped, which `docs/command.md` asks of the user. This
    // program replaces files only by renaming, which does not affect an existing map.
    unsafe { Mmap::map(&file) }.ok()
}

fn from_standard_input(options: &ReadOptions) -> Result<Model, ReadError> {
    let mut bytes = Vec::new();
    io::stdin().lock().read_to_end(&mut bytes)?;
    Model::from_bytes_with(bytes, options)
}
