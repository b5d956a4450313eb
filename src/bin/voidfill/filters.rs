//! `--include` and `--exclude`, each of which takes a run of words.

use std::ffi::OsString;
use std::path::Path;

use clap::Args;
use voidfill::{Attribute, Filter, Options};

use crate::output::Format;

const FLAGS: [&str; 4] = ["--include", "--include+", "--exclude", "--exclude+"];

/// Joins the words of a filter into one value. It is seen only in an error message.
const SEPARATOR: &str = "\u{a0}";

const ATTRIBUTES: [(&str, Attribute); 4] = [
    ("GlobalId", Attribute::GlobalId),
    ("Name", Attribute::Name),
    ("Description", Attribute::Description),
    ("Tag", Attribute::Tag),
];

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Filters")]
pub struct Filters {
    /// Keep only: entities CLASS..., layers NAME..., or attribute GlobalId|Name|Description|Tag VALUE...
    #[arg(long, value_name = "FILTER", value_parser = Words::parse)]
    include: Vec<Words>,
    /// As --include, with the parts, contents and fillers of what matches
    #[arg(long = "include+", value_name = "FILTER", value_parser = Words::parse)]
    include_descendants: Vec<Words>,
    /// Leave out what matches; an opening that is left out still cuts
    #[arg(long, value_name = "FILTER", value_parser = Words::parse)]
    exclude: Vec<Words>,
    /// As --exclude, with the parts, contents and fillers of what matches
    #[arg(long = "exclude+", value_name = "FILTER", value_parser = Words::parse)]
    exclude_descendants: Vec<Words>,
    /// Write the openings too
    #[arg(long)]
    openings: bool,
    /// Write the spaces too
    #[arg(long)]
    spaces: bool,
}

/// What a filter tests.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Entities,
    Layers,
    Attribute(Attribute),
}

/// One filter as it was typed.
#[derive(Clone, PartialEq)]
struct Words {
    subject: Subject,
    values: Vec<String>,
}

impl Words {
    fn parse(text: &str) -> Result<Words, String> {
        let mut words = text.split(SEPARATOR).map(unescape);
        let subject = match words.next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "entities" => Subject::Entities,
            "layers" => Subject::Layers,
            "attribute" | "arg" => {
                let name = words.next().unwrap_or_default();
                let known = ATTRIBUTES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name));
                Subject::Attribute(known.ok_or("the attribute must be GlobalId, Name, Description or Tag")?.1)
            }
            _ => return Err("a filter starts with entities, layers or attribute".into()),
        };
        let mut words = Words { subject, values: words.collect() };
        // IfcConvert's manual repeats `attribute NAME` before each value.
        let head: Vec<_> = text.split(SEPARATOR).take(2).collect();
        while let (Subject::Attribute(_), Some(at)) = (subject, words.values.windows(2).position(|pair| pair == head)) {
            words.values.drain(at..at + 2);
        }
        if words.values.is_empty() {
            return Err("the filter has no value".into());
        }
        words.filter().map(|_| words)
    }

    fn filter(&self) -> Result<Filter, String> {
        match self.subject {
            Subject::Entities => Filter::classes(&self.values).map_err(|error| error.to_string()),
            Subject::Layers => Ok(Filter::layers(&self.values)),
            Subject::Attribute(attribute) => Ok(Filter::attribute(attribute, &self.values)),
        }
    }
}

/// Hides a separator that is part of a word behind a NUL, which no argument can hold.
fn escape(word: &str) -> String {
    word.replace(SEPARATOR, "\0")
}

fn unescape(word: &str) -> String {
    word.replace('\0', SEPARATOR)
}

/// The filters of one flag. Those on one subject pool their values, so that repeating a flag adds to it.
fn pooled(all: &[Words]) -> impl Iterator<Item = Filter> {
    let mut pools: Vec<Words> = Vec::new();
    for words in all {
        match pools.iter_mut().find(|pool| pool.subject == words.subject) {
            Some(pool) => pool.values.extend_from_slice(&words.values),
            None => pools.push(words.clone()),
        }
    }
    pools.into_iter().flat_map(|pool| pool.filter())
}

impl Filters {
    pub fn apply(&self, options: &mut Options) {
        let both = |plain, deep| pooled(plain).chain(pooled(deep).map(Filter::with_descendants)).collect();
        options.include = both(&self.include, &self.include_descendants);
        options.exclude = both(&self.exclude, &self.exclude_descendants);
        options.openings = self.openings;
        options.spaces = self.spaces;
    }
}

/// The arguments with each filter's words joined to its flag. After its first value, a filter ends at the next option
/// or file name, so it may come before the files.
pub fn gather(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let (mut arguments, mut gathered) = (arguments.peekable(), Vec::new());
    while let Some(argument) = arguments.next() {
        let text = argument.to_string_lossy();
        let (flag, first) = text.split_once('=').map_or((&*text, None), |(flag, first)| (flag, Some(first)));
        if !FLAGS.contains(&flag) {
            let ends_options = argument == "--";
            gathered.push(argument);
            if ends_options {
                gathered.extend(&mut arguments);
            }
            continue;
        }
        let mut words: Vec<String> = first.map(escape).into_iter().collect();
        while let Some(word) = arguments.next_if(|word| continues(&words, &word.to_string_lossy())) {
            words.push(escape(&word.to_string_lossy()));
        }
        gathered.push(format!("{flag}={}", words.join(SEPARATOR)).into());
    }
    gathered
}

fn continues(words: &[String], word: &str) -> bool {
    let is_file = Format::of(Path::new(word)).is_some();
    match words.first().map(|subject| subject.to_ascii_lowercase()).as_deref() {
        _ if word.starts_with('-') => false,
        Some("entities") => word.bytes().all(|byte| byte.is_ascii_alphanumeric()),
        Some("attribute" | "arg") => words.len() < 3 || !is_file,
        _ => words.len() < 2 || !is_file,
    }
}
