//! The table from a record's id to its class and its place in the bytes, built in parallel.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::scan::{Classes, Damage, Found, OFFSET_BITS, Stretch, guess_start, scan};
use super::value::{Value, keyword};

/// Bytes that one task scans: small enough to share out evenly, large enough that its set-up is not felt.
const STRETCH_BYTES: usize = 128 << 10;

/// The fewest stretches that are worth searching on another thread.
const STRETCHES_PER_SEARCH: usize = 16;

/// Ids index an array while it has no more than this many slots for each record.
const MAX_SLOTS_PER_RECORD: u64 = 12;

/// One `#id=KEYWORD(…);` of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    pub id: u64,
    /// The number that the caller of [`Index::build`] gave to the keyword.
    pub class: u16,
    /// Where the parameter list opens.
    pub offset: usize,
}

impl From<Found> for Record {
    #[inline]
    fn from(Found { id, place }: Found) -> Record {
        Record { id, class: (place >> OFFSET_BITS) as u16, offset: (place & ((1 << OFFSET_BITS) - 1)) as usize }
    }
}

/// From id to place. No record's place is zero, so zero marks a free slot.
enum Table {
    /// The least id, and a slot for each from there on.
    Dense(u64, Vec<u64>),
    Sparse(FxHashMap<u64, u64>),
}

/// Fills a free slot, or else notes the record as a repeat.
#[inline]
fn claim(slot: &mut u64, found: Found, repeats: &mut Vec<Found>) {
    if *slot == 0 { *slot = found.place } else { repeats.push(found) }
}

impl Table {
    /// The table of the first record with each id, and the others.
    fn of(stretches: &[Stretch], highest_id: u64) -> (Table, Vec<Found>) {
        let count: usize = stretches.iter().map(|stretch| stretch.records.len()).sum();
        let lowest_id = stretches.iter().map(|stretch| stretch.ids[0]).fold(highest_id, u64::min);
        if highest_id - lowest_id > count as u64 * MAX_SLOTS_PER_RECORD {
            let (mut places, mut repeats) =
                (FxHashMap::with_capacity_and_hasher(count, Default::default()), Vec::new());
            for &found in stretches.iter().flat_map(|stretch| &stretch.records) {
                claim(places.entry(found.id).or_default(), found, &mut repeats);
            }
            return (Table::Sparse(places), repeats);
        }
        // Each thread fills a range of ids. Most files are near enough in order that few stretches reach into two.
        let mut places = vec![0; (highest_id - lowest_id) as usize + 1];
        let share = places.len().div_ceil(rayon::current_num_threads().min(stretches.len()).max(1));
        let fill = |(number, slots): (usize, &mut [u64])| {
            let (first, mut repeats) = (lowest_id + (number * share) as u64, Vec::new());
            let reaching = stretches.iter().filter(|s| s.ids[0] < first + share as u64 && first <= s.ids[1]);
            for stretch in reaching {
                for &found in &stretch.records {
                    if let Some(slot) = slots.get_mut(found.id.wrapping_sub(first) as usize) {
                        claim(slot, found, &mut repeats);
                    }
                }
            }
            repeats
        };
        let repeats = places.par_chunks_mut(share).enumerate().flat_map_iter(fill).collect();
        (Table::Dense(lowest_id, places), repeats)
    }
}

/// Where every record of a file is.
pub struct Index {
    table: Table,
    /// The records in file order, as the scan left them, less those whose id is repeated.
    stretches: Vec<Stretch>,
    marks: Vec<usize>,
    /// The largest id in the file.
    pub highest_id: u64,
    /// What is wrong with the file's structure.
    pub damage: Vec<Damage>,
    /// Whether the file has its closing line.
    pub closed: bool,
    pub is_utf8: bool,
}

/// Scans stretches in parallel from guessed starts, then again any whose guess proves wrong.
fn scan_all(bytes: &[u8], first: usize, classes: impl Classes) -> Vec<Stretch> {
    let mut starts = vec![first];
    let cuts = (first..bytes.len()).step_by(STRETCH_BYTES).skip(1);
    starts.extend(cuts.filter_map(|from| guess_start(bytes, from, bytes.len().min(from + STRETCH_BYTES))));
    starts.push(bytes.len());
    let guessed: Vec<Stretch> =
        starts.par_windows(2).with_max_len(1).map(|span| scan(bytes, span[0], span[1], classes)).collect();

    let mut stretches: Vec<Stretch> = Vec::with_capacity(guessed.len());
    for (stretch, &limit) in guessed.into_iter().zip(&starts[1..]) {
        match stretches.last() {
            Some(last) if last.closed => break,
            Some(last) if last.end != stretch.start => stretches.push(scan(bytes, last.end, limit, classes)),
            _ => stretches.push(stretch),
        }
    }
    stretches
}

impl Index {
    /// Indexes the statements from offset `first` on.
    pub fn build(bytes: &[u8], first: usize, classes: impl Classes) -> Index {
        let stretches = scan_all(bytes, first, classes);
        let highest_id = stretches.iter().map(|stretch| stretch.ids[1]).max().unwrap_or(0);
        let (table, mut repeats) = Table::of(&stretches, highest_id);
        let is_utf8 = stretches.iter().all(|stretch| stretch.is_utf8);
        let mut index =
            Index { table, stretches: vec![], marks: vec![], highest_id, damage: vec![], closed: false, is_utf8 };
        for mut stretch in stretches {
            index.damage.append(&mut stretch.damage);
            index.marks.append(&mut stretch.marks);
            index.closed = stretch.closed;
            if !repeats.is_empty() {
                stretch.records.retain(|&found| index.record(found.id) == Some(found.into()));
                stretch.classes = stretch.records.iter().map(|&found| Record::from(found).class).collect();
            }
            index.stretches.push(stretch);
        }
        repeats.sort_unstable_by_key(|&found| Record::from(found).offset);
        index.damage.extend(repeats.iter().map(|found| Damage::RepeatedId { id: found.id }));
        index
    }

    /// The record with this id.
    #[inline]
    pub fn record(&self, id: u64) -> Option<Record> {
        let place = match &self.table {
            Table::Dense(lowest, places) => *places.get(usize::try_from(id.wrapping_sub(*lowest)).ok()?)?,
            Table::Sparse(places) => *places.get(&id)?,
        };
        (place != 0).then(|| Found { id, place }.into())
    }

    /// Every record, in file order.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        self.stretches.iter().flat_map(|stretch| &stretch.records).map(|&found| found.into())
    }

    /// The records whose class number passes `wanted`, in file order.
    pub fn select(&self, wanted: impl Fn(u16) -> bool + Sync) -> Vec<Record> {
        let pick = |Stretch { classes, records, .. }: &Stretch| -> Vec<Record> {
            classes.iter().zip(records).filter(|&(&class, _)| wanted(class)).map(|(_, &found)| found.into()).collect()
        };
        self.stretches.par_iter().with_min_len(STRETCHES_PER_SEARCH).map(pick).collect::<Vec<_>>().concat()
    }

    /// Where each header entry or section mark with this keyword starts.
    pub fn marks<'a>(&'a self, bytes: &'a [u8], name: &'a str) -> impl Iterator<Item = usize> {
        self.marks.iter().copied().filter(move |&at| keyword(&bytes[at..]).0.eq_ignore_ascii_case(name.as_bytes()))
    }

    /// The parameter list of the header entry with this keyword.
    pub fn header<'a>(&self, bytes: &'a [u8], name: &str) -> Option<Value<'a>> {
        self.marks(bytes, name).next().map(|at| Value::new(&bytes[at + name.len()..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy)]
    struct ByLength;

    impl Classes for ByLength {
        fn number(self, keyword: &[u8]) -> u16 {
            keyword.len() as u16
        }
    }

    fn index(text: &str) -> Index {
        Index::build(text.as_bytes(), 0, ByLength)
    }

    #[test]
    fn records_in_long_strings_and_comments_are_not_records() {
        let decoy = ";#7=DECOY(1);".repeat(STRETCH_BYTES / 4);
        let found = index(&format!("DATA;#1=A('{decoy}');/*{decoy}*/#2=BB();ENDSEC;END-ISO-10303-21;#3=C();"));
        assert_eq!(found.records().map(|r| (r.id, r.class)).collect::<Vec<_>>(), [(1, 1), (2, 2)]);
        assert!(found.closed && found.damage.is_empty());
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
