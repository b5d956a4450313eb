//! Everything that the command says: errors, diagnostics, the summary and the progress bar.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};
use voidfill::{Diagnostic, Model, Options, Scene};

use crate::arguments::{LogFormat, Messages};
use crate::{Failure, report};

/// How many diagnostics of one kind are printed without `--verbose`.
const SHOWN_OF_A_KIND: usize = 3;

/// Work that ends sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// `text` with whatever could drive a terminal, or reorder what it shows, written as a JSON escape.
pub fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            write!(escaped, "\\u{:04x}", u32::from(character)).ok();
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Writes lines that may hold text from a file. Lines of JSON mean the same afterwards.
pub fn write_lines(out: &mut dyn Write, lines: impl Iterator<Item = impl AsRef<str>>) -> io::Result<()> {
    out.write_all(lines.map(|line| printable(line.as_ref()) + "\n").collect::<String>().as_bytes())
}

/// `3 walls`, `1 wall`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Where messages go. One that cannot be written is dropped, as there is nowhere left to say so.
pub struct Log<'a> {
    settings: &'a Messages,
    file: Option<File>,
}

impl<'a> Log<'a> {
    pub fn new(settings: &'a Messages) -> Log<'a> {
        Log { settings, file: None }
    }

    pub fn write_to(&mut self, path: &Path) -> Result<(), Failure> {
        let file = File::options().create(true).append(true).open(path);
        self.file = Some(file.map_err(|error| format!("cannot write {}: {error}", path.display()))?);
        Ok(())
    }

    pub fn error(&mut self, message: &str) {
        self.say(&format!("error: {message}"), || json!({"severity": "error", "message": message}), true);
    }

    pub fn summary(&mut self, message: &str) {
        self.say(message, || json!({"severity": "info", "message": message}), !self.settings.quiet);
    }

    /// What only `--verbose` shows.
    pub fn detail(&mut self, message: &str) {
        if self.settings.verbose > 0 {
            self.summary(message);
        }
    }

    fn say(&mut self, plain: &str, json: impl FnOnce() -> Value, shown: bool) {
        let line = self.line(plain, json);
        if let Some(file) = &mut self.file {
            file.write_all(line.as_bytes()).ok();
        }
        if shown {
            io::stderr().write_all(line.as_bytes()).ok();
        }
    }

    fn line(&self, plain: &str, json: impl FnOnce() -> Value) -> String {
        match self.settings.log_format {
            LogFormat::Plain => printable(plain) + "\n",
            LogFormat::Json => printable(&json().to_string()) + "\n",
        }
    }

    /// Says what was wrong with an input: grouped by kind for a person, and in full for a file or a program.
    pub fn diagnostics(&mut self, input: &str, diagnostics: &[Diagnostic]) {
        if self.settings.quiet && self.file.is_none() {
            return;
        }
        let in_full = self.file.is_some() || self.settings.verbose > 0 || self.settings.log_format == LogFormat::Json;
        let line = |diagnostic: &Diagnostic| {
            self.line(&format!("{input}: {diagnostic}"), || {
                let mut json = report::diagnostic(diagnostic);
                json["input"] = input.into();
                json
            })
        };
        let text: String = if in_full { diagnostics.iter().map(line).collect() } else { grouped(input, diagnostics) };
        match &mut self.file {
            Some(file) => file.write_all(text.as_bytes()).ok(),
            None => io::stderr().write_all(text.as_bytes()).ok(),
        };
    }

    /// Converts a model, with a progress bar if that takes long and a person is watching.
    pub fn scene_with_progress(&self, model: &Model, options: &Options) -> Result<Scene, Failure> {
        let Messages { quiet, no_progress, log_format, .. } = *self.settings;
        if quiet || no_progress || log_format == LogFormat::Json || !io::stderr().is_terminal() {
            return Ok(model.scene(options));
        }
        let (start, bar) = (Instant::now(), OnceLock::new());
        let scene = model.scene_with(options, |progress| {
            if start.elapsed() > PATIENCE {
                bar.get_or_init(|| progress_bar(progress.total)).set_position(progress.done as u64);
            }
            ControlFlow::Continue(())
        });
        bar.get().map(ProgressBar::finish_and_clear);
        scene.map_err(|cancelled| cancelled.to_string())
    }
}

fn progress_bar(total: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} elements, {elapsed}");
    ProgressBar::new(total as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// The first few diagnostics of each kind, and how many more there are.
fn grouped(input: &str, diagnostics: &[Diagnostic]) -> String {
    let mut kinds = BTreeMap::<_, Vec<_>>::new();
    for diagnostic in diagnostics {
        kinds.entry((diagnostic.severity, diagnostic.code)).or_default().push(diagnostic);
    }
    let mut lines = Vec::new();
    for ((severity, code), all) in kinds {
        if let [only] = all[..] {
            lines.push(format!("{input}: {only}"));
            continue;
        }
        lines.push(format!("{input}: {severity} [{code}], {} times:", all.len()));
        lines.extend(all.iter().take(SHOWN_OF_A_KIND).map(|diagnostic| match diagnostic {
            Diagnostic { step_id: Some(id), global_id: Some(global_id), message, .. } => {
                format!("  in #{id} ({global_id}): {message}")
            }
            Diagnostic { message, .. } => format!("  {message}"),
        }));
        if all.len() > SHOWN_OF_A_KIND {
            lines.push(format!("  and {} more; -v lists them all", all.len() - SHOWN_OF_A_KIND));
        }
    }
    lines.iter().map(|line| printable(line) + "\n").collect()
}
