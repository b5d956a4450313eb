//! Extracts the IFC file from a zip archive.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::error::ReadError;

/// The best ratio that deflate can reach. An entry that declares a higher one has a false size.
const MAX_DEFLATE_RATIO: u64 = 1032;

/// Whether the bytes start with a zip signature: a local file header, or the end record of an empty archive.
pub fn is_zip(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

fn zip_error(error: impl ToString) -> ReadError {
    ReadError::BrokenZip { reason: error.to_string().replace(char::is_control, " ") }
}

/// Whether an entry is an ordinary file, and not a folder or macOS metadata (`._*`, `.DS_Store`).
fn is_user_file(name: &[u8]) -> bool {
    let last = name.rsplit(|&byte| byte == b'/' || byte == b'\\').next().unwrap_or_default();
    !last.is_empty() && !last.starts_with(b"._") && last != b".DS_Store"
}

/// The index of the entry named `*.ifc`, or else `*.ifcxml`, or else of the only file.
fn find_model<'a>(names: impl Iterator<Item = &'a [u8]>) -> Result<usize, ReadError> {
    let files: Vec<_> =
        names.map(<[u8]>::to_ascii_lowercase).enumerate().filter(|(_, name)| is_user_file(name)).collect();
    let named = |suffix: &[u8]| Vec::from_iter(files.iter().filter(|(_, name)| name.ends_with(suffix)));
    match (&named(b".ifc")[..], &named(b".ifcxml")[..], &files[..]) {
        ([(entry, _)], ..) | ([], [(entry, _), ..], _) | ([], [], [(entry, _)]) => Ok(*entry),
        (models, ..) => Err(ReadError::ModelsInZip { count: models.len() }),
    }
}

/// The name and content of the archive's model. No more than `limit` bytes are ever unpacked.
pub fn unpack(bytes: &[u8], limit: u64) -> Result<(String, Vec<u8>), ReadError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(zip_error)?;
    let number = find_model(archive.file_names_raw())?;
    let name = archive.name_for_index(number).transpose().map_err(zip_error)?.unwrap_or_default().into_owned();
    let mut entry = archive.by_index(number).map_err(zip_error)?;
    let size = entry.size();
    if size > limit {
        return Err(ReadError::TooLarge { limit });
    }
    let mut content = Vec::new();
    let capacity = usize::try_from(size.min(bytes.len() as u64 * MAX_DEFLATE_RATIO)).unwrap_or(usize::MAX);
    content.try_reserve_exact(capacity).map_err(io::Error::from)?;
    entry.by_ref().take(size).read_to_end(&mut content).map_err(zip_error)?;
    // The `zip` crate verifies the CRC only when a read reaches the end of the entry.
    if entry.read(&mut [0]).map_err(zip_error)? > 0 {
        return Err(zip_error("the model is larger than its entry says"));
    }
    Ok((name, content))
}
