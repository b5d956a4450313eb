//! Reads a model from a path. The file is copied, never mapped, so it may be changed or removed afterwards.

use std::path::Path;

use voidfill::{Model, ReadError, ReadOptions};

pub fn open(path: &Path, options: &ReadOptions) -> Result<Model, ReadError> {
    #[cfg(target_os = "linux")]
    if let Some(content) = linux::read_in_parallel(path) {
        return Model::from_shared(content, options);
    }
    Model::open_with(path, options)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{self, File};
    use std::ops::Range;
    use std::os::unix::fs::FileExt;
    use std::path::Path;

    use memmap2::{Advice, MmapMut};
    use rayon::prelude::*;

    const HUGE_PAGE: usize = 2 << 20;

    /// The bytes of a file, within anonymous memory.
    pub struct Content {
        memory: MmapMut,
        range: Range<usize>,
    }

    impl AsRef<[u8]> for Content {
        fn as_ref(&self) -> &[u8] {
            &self.memory[self.range.clone()]
        }
    }

    /// Reads a large regular file into huge pages, since faulting in small ones takes longer than the copy itself.
    ///
    /// `None` for any other file, and on any error, which the plain read that follows then reports.
    pub fn read_in_parallel(path: &Path) -> Option<Content> {
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        let length = usize::try_from(metadata.len()).ok().filter(|&length| length >= HUGE_PAGE / 2)?;
        let file = File::open(path).ok()?;
        let mut memory = MmapMut::map_anon(length.checked_next_multiple_of(HUGE_PAGE)?.checked_add(HUGE_PAGE)?).ok()?;
        // Without huge pages the read is only slower.
        _ = memory.advise(Advice::HugePage);
        let start = memory.as_ptr().align_offset(HUGE_PAGE);
        let pages = memory[start..start + length].par_chunks_mut(HUGE_PAGE).enumerate();
        pages.try_for_each(|(index, page)| file.read_exact_at(page, (index * HUGE_PAGE) as u64)).ok()?;
        let has_grown = file.read_at(&mut [0], metadata.len()).ok()? > 0;
        (!has_grown).then_some(Content { memory, range: start..start + length })
    }
}
