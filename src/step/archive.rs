//! The model inside a zip archive.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::error::ReadError;

/// Deflate shrinks nothing by more than this, so an entry that claims more is lying about its size.
const BEST_COMPRESSION: u64 = 1032;

/// Whether the bytes start as an archive does, with an entry or with the end of an empty directory.
pub fn is_zip(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

fn broken(error: impl ToString) -> ReadError {
    ReadError::BrokenZip { reason: error.to_string().replace(char::is_control, " ") }
}

/// Whether an entry is a file of the user's, rather than a folder or the Finder's notes on a file.
fn is_content(name: &[u8]) -> bool {
    let last = name.rsplit(|&byte| byte == b'/' || byte == b'\\').next().unwrap_or_default();
    !last.is_empty() && !last.starts_with(b"._") && last != b".DS_Store"
}

/// The number of the entry named `*.ifc`, or else `*.ifcxml`, or else of the only one.
fn choose<'a>(names: impl Iterator<Item = &'a [u8]>) -> Result<usize, ReadError> {
    let files: Vec<_> =
        names.map(<[u8]>::to_ascii_lowercase).enumerate().filter(|(_, name)| is_content(name)).collect();
    let named = |suffix: &[u8]| Vec::from_iter(files.iter().filter(|(_, name)| name.ends_with(suffix)));
    match (&named(b".ifc")[..], &named(b".ifcxml")[..], &files[..]) {
        ([(entry, _)], ..) | ([], [(entry, _), ..], _) | ([], [], [(entry, _)]) => Ok(*entry),
        (models, ..) => Err(ReadError::ModelsInZip { count: models.len() }),
    }
}

/// The name and content of the archive's model. No more than `limit` bytes are ever unpacked.
pub fn unpack(bytes: &[u8], limit: u64) -> Result<(String, Vec<u8>), ReadError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let number = choose(archive.file_names_raw())?;
    let name = archive.name_for_index(number).transpose().map_err(broken)?.unwrap_or_default().into_owned();
    let mut entry = archive.by_index(number).map_err(broken)?;
    let size = entry.size();
    if size > limit {
        return Err(ReadError::TooLarge { limit });
    }
    let mut content = Vec::new();
    let room = usize::try_from(size.min(bytes.len() as u64 * BEST_COMPRESSION)).unwrap_or(usize::MAX);
    content.try_reserve_exact(room).map_err(io::Error::from)?;
    entry.by_ref().take(size).read_to_end(&mut content).map_err(broken)?;
    // Reading past the end is what compares the checksum.
    if entry.read(&mut [0]).map_err(broken)? > 0 {
        return Err(broken("the model is larger than its entry says"));
    }
    Ok((name, content))
}
