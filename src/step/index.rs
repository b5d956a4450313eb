//! Maps a record's id to its class and byte offset. The file is scanned in parallel chunks.

use rustc_hash::FxHashMap;

use super::link::Links;
use super::scan::{Chunk, ClassLookup, Damage, OFFSET_BITS, PackedRecord, UNKNOWN_CLASS, guess_start, scan};
use super::value::{Value, keyword, skip_whitespace};
use crate::pool::{self, prelude::*};
use crate::sort::Sort;

/// Bytes that one task scans: small enough to balance the threads, large enough to amortise a task's set-up.
const CHUNK_BYTES: usize = 128 << 10;

/// The fewest chunks that one task of [`Index::select`] searches.
const MIN_CHUNKS_PER_TASK: usize = 16;

/// The id table is an array if that needs at most this many slots for each record, and otherwise a hash map.
const MAX_SLOTS_PER_RECORD: u64 = 12;

/// One `#id=KEYWORD(…);` of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    pub id: u64,
    /// The number that the caller of [`Index::build`] gave to the keyword.
    pub class: u16,
    /// The offset of the parenthesis that opens the parameter list.
    pub offset: usize,
}

impl From<PackedRecord> for Record {
    #[inline]
    fn from(packed: PackedRecord) -> Record {
        Record { id: packed.id, class: (packed.location >> OFFSET_BITS) as u16, offset: packed.offset() }
    }
}

/// Maps an id to its [`PackedRecord::location`]. That is never zero, so zero marks a free slot.
enum IdTable {
    /// The lowest id, and a slot for each id from there on.
    Dense(u64, Vec<u64>),
    Sparse(FxHashMap<u64, u64>),
}

/// Fills a free slot, or else adds the record to `duplicates`.
#[inline]
fn insert_first(slot: &mut u64, packed: PackedRecord, duplicates: &mut Vec<PackedRecord>) {
    if *slot == 0 { *slot = packed.location } else { duplicates.push(packed) }
}

impl IdTable {
    /// The table of the first record with each id, and the later records that duplicate an id.
    fn of(chunks: &[Chunk], highest_id: u64) -> (IdTable, Vec<PackedRecord>) {
        let count: usize = chunks.iter().map(|chunk| chunk.records.len()).sum();
        let lowest_id = chunks.iter().map(|chunk| chunk.id_range[0]).fold(highest_id, u64::min);
        if highest_id - lowest_id > count as u64 * MAX_SLOTS_PER_RECORD {
            let (mut locations, mut duplicates) =
                (FxHashMap::with_capacity_and_hasher(count, Default::default()), Vec::new());
            for &packed in chunks.iter().flat_map(|chunk| &chunk.records) {
                insert_first(locations.entry(packed.id).or_default(), packed, &mut duplicates);
            }
            return (IdTable::Sparse(locations), duplicates);
        }
        // Each thread clears and fills a range of ids. Ids are mostly in order, so few chunks overlap two ranges.
        let slot_count = (highest_id - lowest_id) as usize + 1;
        let slots_per_thread = slot_count.div_ceil(pool::current_num_threads().min(chunks.len()).max(1));
        let mut locations: Vec<u64> = pool::repeat_n(0, slot_count).with_min_len(slots_per_thread / 2).collect();
        let fill = |(number, slots): (usize, &mut [u64])| {
            let (first, mut duplicates) = (lowest_id + (number * slots_per_thread) as u64, Vec::new());
            let overlapping =
                chunks.iter().filter(|c| c.id_range[0] < first + slots_per_thread as u64 && first <= c.id_range[1]);
            for chunk in overlapping {
                for &packed in &chunk.records {
                    if let Some(slot) = slots.get_mut(packed.id.wrapping_sub(first) as usize) {
                        insert_first(slot, packed, &mut duplicates);
                    }
                }
            }
            duplicates
        };
        let duplicates = locations.par_chunks_mut(slots_per_thread).enumerate().flat_map_iter(fill).collect();
        (IdTable::Dense(lowest_id, locations), duplicates)
    }
}

/// The class and byte offset of every record of a file.
pub struct Index {
    table: IdTable,
    /// The records in file order, without those that duplicate an earlier id.
    chunks: Vec<Chunk>,
    keyword_offsets: Vec<usize>,
    /// The largest id in the file.
    pub highest_id: u64,
    /// What is wrong with the file's structure.
    pub damage: Vec<Damage>,
    /// Whether the file has `END-ISO-10303-21`.
    pub has_end_keyword: bool,
    pub is_utf8: bool,
    /// Whether a line break is inside a token. If so, the index is wrong, and the text must be unfolded.
    pub(super) is_folded: bool,
    /// The ids of complex entity instances, whose class is unknown.
    pub complex: Vec<u64>,
    /// Its external ids are sorted.
    pub links: Links,
}

/// Scans chunks in parallel from guessed starts. A chunk that does not start where the last one ended is rescanned.
fn scan_all(bytes: &[u8], first: usize, classes: impl ClassLookup) -> Vec<Chunk> {
    let mut starts = vec![first];
    let boundaries = (first..bytes.len()).step_by(CHUNK_BYTES).skip(1);
    starts.extend(boundaries.filter_map(|from| guess_start(bytes, from, bytes.len().min(from + CHUNK_BYTES))));
    starts.push(bytes.len());
    let guessed: Vec<Chunk> =
        starts.par_windows(2).with_max_len(1).map(|span| scan(bytes, span[0], span[1], classes)).collect();

    let mut chunks: Vec<Chunk> = Vec::with_capacity(guessed.len());
    for (chunk, &limit) in guessed.into_iter().zip(&starts[1..]) {
        match chunks.last() {
            Some(last) if last.has_end_keyword => break,
            Some(last) if last.end != chunk.start => chunks.push(scan(bytes, last.end, limit, classes)),
            _ => chunks.push(chunk),
        }
    }
    chunks
}

impl Index {
    /// Indexes the statements from offset `first` on.
    pub fn build(bytes: &[u8], first: usize, classes: impl ClassLookup) -> Index {
        let chunks = scan_all(bytes, first, classes);
        let highest_id = chunks.iter().map(|chunk| chunk.id_range[1]).max().unwrap_or(0);
        let (table, mut duplicates) = IdTable::of(&chunks, highest_id);
        let is_utf8 = chunks.iter().all(|chunk| chunk.is_utf8);
        let is_folded = chunks.iter().any(|chunk| chunk.is_folded);
        let has_end_keyword = chunks.last().is_some_and(|chunk| chunk.has_end_keyword);
        let damage = chunks.iter().flat_map(|chunk| &chunk.damage).copied().collect();
        let keyword_offsets = chunks.iter().flat_map(|chunk| &chunk.keyword_offsets).copied().collect();
        let complex = chunks.iter().flat_map(|chunk| &chunk.complex).copied().collect();
        let links = Links::joined(chunks.iter().map(|chunk| &chunk.links));
        let mut index = Index {
            table,
            chunks: vec![],
            keyword_offsets,
            highest_id,
            damage,
            has_end_keyword,
            is_utf8,
            is_folded,
            complex,
            links,
        };
        for mut chunk in chunks {
            if !duplicates.is_empty() {
                chunk.records.retain(|&packed| index.record(packed.id) == Some(packed.into()));
                chunk.classes = chunk.records.iter().map(|&packed| Record::from(packed).class).collect();
            }
            index.chunks.push(chunk);
        }
        duplicates.stable_sort_by_key(|&packed| Record::from(packed).offset);
        index.damage.extend(duplicates.iter().map(|packed| Damage::RepeatedId { id: packed.id }));
        index
    }

    /// The record with this id.
    #[inline]
    pub fn record(&self, id: u64) -> Option<Record> {
        let location = match &self.table {
            IdTable::Dense(lowest, locations) => *locations.get(usize::try_from(id.wrapping_sub(*lowest)).ok()?)?,
            IdTable::Sparse(locations) => *locations.get(&id)?,
        };
        (location != 0).then(|| PackedRecord { id, location }.into())
    }

    /// Every record, in file order.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        self.chunks.iter().flat_map(|chunk| &chunk.records).map(|&packed| packed.into())
    }

    /// The records whose class number passes `wanted`, in file order.
    pub fn select(&self, wanted: impl Fn(u16) -> bool + Sync) -> Vec<Record> {
        let pick = |Chunk { classes, records, .. }: &Chunk| -> Vec<Record> {
            classes.iter().zip(records).filter(|&(&class, _)| wanted(class)).map(|(_, &packed)| packed.into()).collect()
        };
        self.chunks.par_iter().with_min_len(MIN_CHUNKS_PER_TASK).map(pick).collect::<Vec<_>>().concat()
    }

    /// The records of no known class, each with its keyword, in file order. Complex instances are not among them.
    pub fn unknown<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = (Record, &'a [u8])> {
        self.chunks.iter().flat_map(|chunk| &chunk.unknown).filter_map(|(id, name)| {
            let record = self.record(*id).filter(|record| record.class == UNKNOWN_CLASS)?;
            // One that repeats an id is not in the table.
            (record.offset >= name.end).then(|| (record, &bytes[name.clone()]))
        })
    }

    /// Whether a `SIGNATURE` section follows the closing line, or stands among the other sections.
    pub fn is_signed(&self, bytes: &[u8]) -> bool {
        const SECTION: &[u8] = b"SIGNATURE";
        let closing = self.chunks.last().filter(|chunk| chunk.has_end_keyword).map(|chunk| &bytes[chunk.end..]);
        let after = closing.map(|line| skip_whitespace(keyword(line).1));
        let after = after.map(|rest| skip_whitespace(rest.strip_prefix(b";").unwrap_or(rest)));
        // Unfolding joins the keyword to the signature.
        let mut statements = self.keyword_offsets.iter().map(|&at| &bytes[at..]).chain(after);
        statements.any(|text| text.get(..SECTION.len()).is_some_and(|start| start.eq_ignore_ascii_case(SECTION)))
    }

    /// The parameter list of the first header entity with this keyword.
    pub fn header<'a>(&self, bytes: &'a [u8], name: &str) -> Option<Value<'a>> {
        let is_named = |&&at: &&usize| keyword(&bytes[at..]).0.eq_ignore_ascii_case(name.as_bytes());
        self.keyword_offsets.iter().find(is_named).map(|at| Value::new(&bytes[at + name.len()..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy)]
    struct ByLength;

    impl ClassLookup for ByLength {
        fn number(self, keyword: &[u8]) -> u16 {
            keyword.len() as u16
        }
    }

    fn index(text: &str) -> Index {
        Index::build(text.as_bytes(), 0, ByLength)
    }

    #[test]
    fn records_in_long_strings_and_comments_are_not_records() {
        let decoy = ";#7=DECOY(1);".repeat(CHUNK_BYTES / 4);
        let found = index(&format!("DATA;#1=A('{decoy}');/*{decoy}*/#2=BB();ENDSEC;END-ISO-10303-21;#3=C();"));
        assert_eq!(found.records().map(|r| (r.id, r.class)).collect::<Vec<_>>(), [(1, 1), (2, 2)]);
        assert!(found.has_end_keyword && found.damage.is_empty());
    }

    #[test]
    fn record_without_its_semicolon_does_not_swallow_the_next() {
        let found = index(&format!("#1=A();\n#2=BB('#8=')\n#3=CCC();IFCWALL();{}", " ".repeat(200)));
        assert_eq!(found.records().map(|r| (r.id, r.class)).collect::<Vec<_>>(), [(1, 1), (2, 2), (3, 3)]);
        assert_eq!(found.damage, [Damage::Unended { id: 2 }, Damage::Unreadable { offset: 30 }]);
    }

    #[test]
    fn damage_is_listed_and_the_first_of_a_repeated_id_is_kept() {
        let found = index("#9000000000=A();#9000000000=BB();#x;#2=C(1,");
        assert_eq!(found.record(9_000_000_000).map(|r| r.class), Some(1));
        let repeated = Damage::RepeatedId { id: 9_000_000_000 };
        assert_eq!(found.damage, [Damage::Unreadable { offset: 33 }, Damage::CutOff { offset: 36 }, repeated]);
    }
}
