//! Turns `src/ifc/schema.txt` into the `Class` and `Attr` enums and their tables, and chooses how the
//! command is linked.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const SOURCE: &str = "src/ifc/schema.txt";

/// The versions to search for a class: the file's, then the nearest. `2` is IFC2X3, `4` is IFC4, and `3` is IFC4X3.
const SEARCH_ORDER: [[char; 3]; 3] = [['2', '4', '3'], ['4', '3', '2'], ['3', '4', '2']];

struct Definition<'a> {
    supertype: Option<&'a str>,
    attributes: Vec<&'a str>,
}

type Schemas<'a> = BTreeMap<(&'a str, char), Definition<'a>>;

/// Classes, each with all the attributes that some version gives it.
type Layouts<'a> = Vec<(&'a str, Vec<&'a str>)>;

fn parse(text: &str) -> Option<(Schemas<'_>, Layouts<'_>)> {
    let (mut schemas, mut layouts) = (Schemas::new(), Layouts::new());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let mut words = line.split_whitespace();
        let (name, versions) = (words.next()?, words.next()?);
        if versions == "*" {
            layouts.push((name, words.collect()));
            continue;
        }
        let supertype = words.next()?;
        for version in versions.chars() {
            let supertype = (supertype != "-").then_some(supertype);
            schemas.insert((name, version), Definition { supertype, attributes: words.clone().collect() });
        }
    }
    Some((schemas, layouts))
}

/// A class's ancestors from the root down, itself last.
fn lineage<'a>(schemas: &Schemas<'a>, class: &'a str, version: char) -> Vec<&'a str> {
    let mut line: Vec<&str> = std::iter::successors(Some(class), |&name| schemas[&(name, version)].supertype).collect();
    line.reverse();
    line
}

fn write_enum(code: &mut String, name: &str, variants: &BTreeSet<&str>) -> std::fmt::Result {
    let count = variants.len();
    writeln!(code, "#[allow(dead_code, clippy::upper_case_acronyms, clippy::enum_variant_names)]")?;
    writeln!(code, "#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)] #[repr(u16)] pub enum {name} {{")?;
    variants.iter().try_for_each(|variant| writeln!(code, "{variant},"))?;
    let upper = name.to_uppercase();
    // One text, since a slice for each name would need a pointer relocation at every start-up.
    let ends = variants.iter().scan(0, |end, variant| {
        *end += variant.len();
        Some(*end)
    });
    let (text, bounds) = (String::from_iter(variants.iter().copied()), Vec::from_iter([0].into_iter().chain(ends)));
    writeln!(code, "}}\nstatic {upper}_NAMES: Names<{}> = Names {{ text: {text:?}, bounds: {bounds:?} }};", count + 1)
}

/// A flat table of lists, which holds equal lists once.
#[derive(Default)]
struct Table<'a> {
    items: Vec<&'a str>,
    spans: BTreeMap<Vec<&'a str>, Range<usize>>,
}

impl<'a> Table<'a> {
    fn span_of(&mut self, list: Vec<&'a str>) -> &Range<usize> {
        self.spans.entry(list).or_insert_with_key(|list| {
            self.items.extend(list);
            self.items.len() - list.len()..self.items.len()
        })
    }

    fn write(&self, code: &mut String, name: &str, item_type: &str) -> std::fmt::Result {
        writeln!(code, "static {name}: [{item_type}; {}] = [", self.items.len())?;
        self.items.iter().try_for_each(|item| writeln!(code, "{item_type}::{item},"))?;
        writeln!(code, "];")
    }
}

/// Links GCC's unwinder into the command, where the C compiler has it as an archive. Loading `libgcc_s.so` instead takes
/// a few percent of a small conversion.
fn link_unwinder_statically(out: &Path) -> Result<(), Box<dyn Error>> {
    let target = env::var("TARGET")?;
    if !target.ends_with("-linux-gnu") || target != env::var("HOST")? || env::var_os("RUSTC_LINKER").is_some() {
        return Ok(());
    }
    let has_archive = Command::new("cc")
        .arg("-print-file-name=libgcc_eh.a")
        .output()
        .is_ok_and(|found| Path::new(String::from_utf8_lossy(&found.stdout).trim()).is_file());
    if has_archive {
        // The standard library asks for `-lgcc_s`, so `-static-libgcc` has no effect. This linker script is found first.
        fs::write(out.join("libgcc_s.so"), "GROUP(-lgcc_eh -lgcc)")?;
        println!("cargo::rustc-link-arg-bins=-L{}", out.display());
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={SOURCE}");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    link_unwinder_statically(&out)?;

    let text = fs::read_to_string(SOURCE)?;
    let (schemas, layouts) = parse(&text).ok_or("a line of the schema has fewer than three words")?;
    let classes: BTreeSet<&str> = schemas.keys().map(|&(name, _)| name).collect();
    let lists = schemas.values().map(|d| &d.attributes).chain(layouts.iter().map(|(_, attributes)| attributes));
    let attributes: BTreeSet<&str> = lists.flatten().copied().collect();

    let mut code = String::new();
    write_enum(&mut code, "Class", &classes)?;
    write_enum(&mut code, "Attr", &attributes)?;
    writeln!(code, "pub const CLASS_COUNT: usize = {};\nstatic CLASSES: [Class; CLASS_COUNT] = [", classes.len())?;
    classes.iter().try_for_each(|class| writeln!(code, "Class::{class},"))?;

    // Ranges into two flat tables. A slice for each class would need a pointer relocation at every start-up.
    let (mut ancestors, mut fields) = (Table::default(), Table::default());
    writeln!(code, "];\nstatic CLASS_SPANS: [[ClassSpans; CLASS_COUNT]; 3] = [")?;
    for order in SEARCH_ORDER {
        code.push('[');
        for &class in &classes {
            let version = order.into_iter().find(|&v| schemas.contains_key(&(class, v))).ok_or("unknown version")?;
            let line = lineage(&schemas, class, version);
            let own = |&ancestor| schemas[&(ancestor, version)].attributes.clone();
            let (attributes, lineage) = (fields.span_of(line.iter().flat_map(own).collect()), ancestors.span_of(line));
            writeln!(code, "ClassSpans {{ lineage: {lineage:?}, attributes: {attributes:?} }},")?;
        }
        code.push_str("],");
    }
    writeln!(code, "];\nstatic LAYOUTS: [(Class, Range<u16>); {}] = [", layouts.len())?;
    for (class, layout) in &layouts {
        writeln!(code, "(Class::{class}, {:?}),", fields.span_of(layout.clone()))?;
    }
    writeln!(code, "];")?;
    ancestors.write(&mut code, "LINEAGES", "Class")?;
    fields.write(&mut code, "ATTRIBUTES", "Attr")?;
    Ok(fs::write(out.join("schema.rs"), code)?)
}
