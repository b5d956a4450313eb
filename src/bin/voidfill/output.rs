//! Writes a file whole or not at all: first to a temporary file beside it, which then takes its name.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts, flag, low_level};
use tempfile::TempPath;

use crate::Failure;

/// What an output's extension asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Glb,
    Gltf,
    Ifc,
    ZippedIfc,
}

impl Format {
    pub fn of(path: &Path) -> Option<Format> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "glb" => Some(Format::Glb),
            "gltf" => Some(Format::Gltf),
            "ifc" => Some(Format::Ifc),
            "ifczip" => Some(Format::ZippedIfc),
            _ => None,
        }
    }

    pub fn is_ifc(self) -> bool {
        matches!(self, Format::Ifc | Format::ZippedIfc)
    }
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn same_file(a: &Path, b: &Path) -> bool {
    a == b || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

/// Writes to standard output. A reader that stops early, as `head` does, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("cannot write the output: {error}")),
        _ => Ok(()),
    }
}

/// A file that is written, and does not have its name yet. Dropping it removes it.
pub struct Staged {
    /// With the path to rename it to. A device or a pipe is written directly, and has none.
    temporary: Option<(TempPath, PathBuf)>,
    path: PathBuf,
    /// Declared last, so that a signal takes effect once the temporary file is gone.
    _deferral: Option<Deferral>,
}

type Written = Result<(), Box<dyn Error>>;

impl Staged {
    /// Has `write` make the content of `path`.
    pub fn new(path: &Path, write: impl FnOnce(&mut dyn Write) -> Written) -> Result<Staged, Failure> {
        let mut staged = Staged { temporary: None, path: path.to_owned(), _deferral: None };
        staged.fill(write).map_err(|error| staged.failure(&*error))?;
        Ok(staged)
    }

    fn fill(&mut self, write: impl FnOnce(&mut dyn Write) -> Written) -> Written {
        // A rename would replace a file that the user may not write, so that is tried first.
        let (target, permissions) = match File::options().write(true).open(&self.path) {
            Ok(mut old) => match old.metadata()? {
                metadata if metadata.is_file() => (fs::canonicalize(&self.path)?, Some(metadata.permissions())),
                _ => return write(&mut old),
            },
            Err(error) if error.kind() == io::ErrorKind::NotFound => (self.path.clone(), None),
            Err(error) => return Err(error.into()),
        };
        self._deferral = Some(Deferral::new());
        let folder = target.parent().unwrap_or(Path::new(""));
        let created = tempfile::Builder::new().prefix(".voidfill-").make_in(folder, |path| File::create_new(path));
        let (file, temporary) = created?.into_parts();
        self.temporary = Some((temporary, target));
        if let Some(permissions) = permissions {
            // Some file systems have no permissions to set.
            file.set_permissions(permissions).ok();
        }
        write(&mut Interruptible(&file))?;
        // IFC may replace its own source, which unlike a GLB cannot be made again after a power cut.
        if Format::of(&self.path).is_some_and(Format::is_ifc) {
            file.sync_all()?;
        }
        Ok(())
    }

    /// Gives the file its name.
    pub fn commit(mut self) -> Result<(), Failure> {
        let Some((temporary, target)) = self.temporary.take() else { return Ok(()) };
        let renamed = unless_interrupted().and_then(|()| Ok(temporary.persist(target)?));
        renamed.map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &dyn Error) -> Failure {
        format!("cannot write {}: {error}", self.path.display())
    }
}

fn unless_interrupted() -> io::Result<()> {
    if SIGNALS.waiting.load(Ordering::SeqCst) == 0 { Ok(()) } else { Err(io::Error::other("interrupted")) }
}

/// A file that refuses more bytes once a signal is waiting.
struct Interruptible<'f>(&'f File);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_interrupted().and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[derive(Default)]
struct Signals {
    /// Whether a signal ends the process at once.
    immediate: Arc<AtomicBool>,
    /// The signal that arrived while they were deferred, or zero.
    waiting: Arc<AtomicUsize>,
    deferrals: AtomicUsize,
}

/// The handlers, installed on first use. If one cannot be, its signal keeps its usual effect.
static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals::default();
    for signal in [consts::SIGINT, consts::SIGTERM] {
        flag::register_conditional_default(signal, Arc::clone(&signals.immediate)).ok();
        flag::register_usize(signal, Arc::clone(&signals.waiting), signal as usize).ok();
    }
    // With a handler, passing the limit on file size is an error from `write` rather than the end of the process.
    #[cfg(unix)]
    flag::register(consts::SIGXFSZ, Arc::default()).ok();
    signals
});

/// Holds back the signals that end the process, for as long as it lives.
struct Deferral;

impl Deferral {
    fn new() -> Deferral {
        SIGNALS.deferrals.fetch_add(1, Ordering::SeqCst);
        SIGNALS.immediate.store(false, Ordering::SeqCst);
        Deferral
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        if SIGNALS.deferrals.fetch_sub(1, Ordering::SeqCst) == 1 {
            SIGNALS.immediate.store(true, Ordering::SeqCst);
            if let signal @ 1.. = SIGNALS.waiting.load(Ordering::SeqCst) {
                low_level::emulate_default_handler(signal as i32).ok();
            }
        }
    }
}
