//! One parameter of a record, read in place without allocation.

use memchr::{memchr, memchr2, memmem};

use crate::pool::prelude::*;

/// About how many bytes of a long list one task reads.
const SECTION_BYTES: usize = 1 << 16;

/// The text from the first byte of a value onwards. Nothing is decoded until it is asked for, and each reader
/// gives `None` for a value of another kind or a malformed one.
#[derive(Clone, Copy)]
pub struct Value<'a>(&'a [u8]);

/// What a value is, judged by its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `$`, `*`, or nothing at all.
    Unset,
    Reference,
    Number,
    Text,
    Enumeration,
    List,
    /// A value inside the name of its type, such as `IFCLABEL('a')`.
    Typed,
}

/// One class of a complex entity instance, with the values of its own attributes as they are written.
pub struct Part<'a> {
    pub keyword: &'a [u8],
    pub values: Vec<&'a [u8]>,
}

/// Skips white space and comments.
#[inline(always)]
pub(super) fn skip_whitespace(text: &[u8]) -> &[u8] {
    if matches!(text, [0..=b' ' | b'/', ..]) { skip_whitespace_slow(text) } else { text }
}

#[inline(never)]
fn skip_whitespace_slow(mut text: &[u8]) -> &[u8] {
    loop {
        match text {
            [0..=b' ', rest @ ..] => text = rest,
            [b'/', b'*', rest @ ..] => text = after_comment(rest),
            _ => return text,
        }
    }
}

#[cold]
pub(super) fn after_comment(text: &[u8]) -> &[u8] {
    memmem::find(text, b"*/").map_or(&[], |end| &text[end + 2..])
}

/// The offset of a string's closing quote, given the text after its opening quote.
#[inline]
pub(super) fn closing_quote(text: &[u8]) -> Option<usize> {
    let first = memchr(b'\'', text)?;
    let is_plain = matches!(text.get(first + 1), Some(b',' | b')')) && !is_escaped(&text[..first]);
    if is_plain { Some(first) } else { closing_quote_from(text, first) }
}

/// Whether the character after `before` belongs to a `\S\` escape. An apostrophe is not doubled there.
#[inline(always)]
fn is_escaped(before: &[u8]) -> bool {
    before.last() == Some(&b'\\') && before.ends_with(br"\S\")
}

/// The slow path of [`closing_quote`]. An apostrophe does not close the string if it is doubled or follows `\S\`. Nor
/// does a single one with no delimiter after it, as in `5'-6"`, if another comes before any semicolon.
#[cold]
fn closing_quote_from(text: &[u8], mut start: usize) -> Option<usize> {
    loop {
        let run = Apostrophes::at(text, start);
        let closes = match (run.is_escaped, run.is_delimited) {
            // A path may end in `\S\` by chance. The next apostrophe then opens a string.
            (true, true) => !run.is_odd || run.next(text).is_none_or(|next| Apostrophes::at(text, next).opens()),
            (true, false) => false,
            (false, true) => run.is_odd,
            (false, false) => {
                run.is_odd && memchr2(b'\'', b';', &text[run.end..]).is_none_or(|next| text[run.end + next] == b';')
            }
        };
        if closes {
            return Some(run.end - 1);
        }
        start = run.next(text)?;
    }
}

/// A run of apostrophes, in a string or at its end.
struct Apostrophes {
    end: usize,
    is_odd: bool,
    /// Whether it follows `\S\`.
    is_escaped: bool,
    /// Whether what follows it may follow a string.
    is_delimited: bool,
}

impl Apostrophes {
    fn at(text: &[u8], start: usize) -> Apostrophes {
        let end = start + text[start..].iter().take_while(|&&byte| byte == b'\'').count();
        Apostrophes {
            end,
            is_odd: (end - start) % 2 == 1,
            is_escaped: is_escaped(&text[..start]),
            is_delimited: matches!(text[end..].trim_ascii_start(), [b',' | b')', ..] | [b'/', b'*', ..]),
        }
    }

    /// Where the next run starts.
    fn next(&self, text: &[u8]) -> Option<usize> {
        Some(self.end + memchr(b'\'', &text[self.end..])?)
    }

    /// Whether it can only be the start of a string, if the text is well formed.
    fn opens(&self) -> bool {
        self.is_odd && !self.is_escaped && !self.is_delimited
    }
}

/// Reads decimal digits. `None` if there are none, or too many for a `u64`.
#[inline(always)]
pub(super) fn digits(text: &[u8]) -> Option<(u64, &[u8])> {
    match text.first_chunk().map(leading_digits) {
        Some((number, count @ 1..8)) => Some((number, &text[count..])),
        _ => digits_slow(text),
    }
}

/// Parses the digits at the start of eight bytes without a branch (SWAR). Returns their value and count.
#[inline(always)]
fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    const ONES: u64 = u64::MAX / 0xff;
    let values = u64::from_le_bytes(*bytes) ^ (ONES * b'0' as u64);
    let count = ((values.wrapping_add(ONES * (0x80 - 10)) | values) & (ONES * 0x80)).trailing_zeros() / 8;
    // Adjacent digits are combined into groups of two, four and eight, with one multiplication for each step.
    let singles = values.unbounded_shl(64 - 8 * count);
    let pairs = singles.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

fn digits_slow(text: &[u8]) -> Option<(u64, &[u8])> {
    let (mut number, mut count) = (0u64, 0);
    while let Some(digit) = text.get(count).map(|byte| byte.wrapping_sub(b'0')).filter(|&digit| digit < 10) {
        number = number.wrapping_mul(10).wrapping_add(digit.into());
        count += 1;
    }
    (1..=u64::MAX.ilog10() as usize).contains(&count).then(|| (number, &text[count..]))
}

/// Splits the text into a leading keyword and the rest.
#[inline]
pub(super) fn keyword(text: &[u8]) -> (&[u8], &[u8]) {
    static IN_KEYWORD: [bool; 256] = byte_set(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-!");
    text.split_at(text.iter().position(|&byte| !IN_KEYWORD[byte as usize]).unwrap_or(text.len()))
}

const fn byte_set(members: &[u8]) -> [bool; 256] {
    let (mut set, mut i) = ([false; 256], 0);
    while i < members.len() {
        set[members[i] as usize] = true;
        i += 1;
    }
    set
}

/// Skips the value at the start of `text`, and returns the text from the delimiter that ends it.
#[inline(always)]
fn skip_value(text: &[u8]) -> &[u8] {
    // Most values are references or unset.
    let rest = match text {
        [b'#', rest @ ..] => rest.first_chunk().map_or(rest, |bytes| &rest[leading_digits(bytes).1..]),
        [b'$', rest @ ..] => rest,
        _ => text,
    };
    if matches!(rest, [b',' | b')', ..]) { rest } else { skip_any_value(rest) }
}

fn skip_any_value(mut text: &[u8]) -> &[u8] {
    static STRUCTURAL: [bool; 256] = byte_set(b",()'/;");
    static STOPS_LIST: [bool; 256] = byte_set(b"'/;");
    let mut depth = 0usize;
    loop {
        // Within a list, parentheses are counted with no branch, since most of a mesh is short rows.
        let is_in_list = depth > 0;
        let ends_list = |&byte: &u8| {
            depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
            (depth == 0) | STOPS_LIST[byte as usize]
        };
        let is_structural = |&byte: &u8| STRUCTURAL[byte as usize];
        let next = if is_in_list { text.iter().position(ends_list) } else { text.iter().position(is_structural) };
        let Some(at) = next else { return &[] };
        let rest = &text[at + 1..];
        text = match text[at] {
            b')' if is_in_list => rest,
            b',' | b')' | b';' => return &text[at..],
            b'(' => {
                depth = 1;
                rest
            }
            b'\'' => closing_quote(rest).map_or(&[], |end| &rest[end + 1..]),
            b'/' if rest.first() == Some(&b'*') => after_comment(&rest[1..]),
            _ => rest,
        };
    }
}

#[inline]
fn real(text: &[u8]) -> Option<(f64, &[u8])> {
    let (number, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    number.is_finite().then(|| (number, &text[length..]))
}

/// Reads `(item, item, …)` in one pass. `item` takes the text from an item's start and returns what follows it.
#[inline]
fn sequence<'a>(text: &'a [u8], mut item: impl FnMut(&'a [u8]) -> Option<&'a [u8]>) -> Option<&'a [u8]> {
    let mut text = skip_whitespace(text.strip_prefix(b"(")?);
    if let Some(rest) = text.strip_prefix(b")") {
        return Some(rest);
    }
    loop {
        match skip_whitespace(item(text)?) {
            [b',', rest @ ..] => text = skip_whitespace(rest),
            [b')', rest @ ..] => return Some(rest),
            _ => return None,
        }
    }
}

/// Reads a list of one to three reals; the ones left out are zero.
#[inline]
fn coordinates(text: &[u8]) -> Option<([f64; 3], &[u8])> {
    let (mut point, mut count) = ([0.0; 3], 0);
    let rest = sequence(text, |text| {
        let (number, rest) = real(text)?;
        *point.get_mut(count)? = number;
        count += 1;
        Some(rest)
    })?;
    (count > 0).then_some((point, rest))
}

#[inline]
fn unsigned_integers<'a>(text: &'a [u8], each: &mut impl FnMut(u32)) -> Option<&'a [u8]> {
    sequence(text, |text| {
        let (number, rest) = digits(text.strip_prefix(b"+").unwrap_or(text))?;
        each(number.try_into().ok()?);
        Some(rest)
    })
}

/// Reads a list of exactly three unsigned integers.
#[inline]
fn index_triple(text: &[u8]) -> Option<([u32; 3], &[u8])> {
    let (mut triple, mut count) = ([0; 3], 0);
    let rest = unsigned_integers(text, &mut |index| {
        triple[count.min(2)] = index;
        count += 1;
    })?;
    (count == 3).then_some((triple, rest))
}

/// Reads a long list of lists on the thread pool, and gives the rows of each section in order.
///
/// A section is guessed to start at an opening parenthesis, and the guess is confirmed when the section before ends
/// exactly there. `None` if one does not, if the list is short, or if `row` refuses a row.
fn sections<'a, T: Send>(
    text: &'a [u8],
    row: impl Fn(&'a [u8]) -> Option<(T, &'a [u8])> + Sync,
) -> Option<Vec<Vec<T>>> {
    let text = skip_whitespace(text.strip_prefix(b"(")?);
    let length = memchr(b';', text).filter(|&length| length > 2 * SECTION_BYTES)?;
    let next_start = |&start: &usize| {
        let least = start + SECTION_BYTES;
        Some(least + memchr(b'(', text.get(least..length)?)?)
    };
    let starts: Vec<usize> = std::iter::successors(Some(0), next_start).collect();
    // The rows of a section, and whether the list ends with them.
    let section = |index: usize| {
        let (mut rest, mut rows) = (&text[starts[index]..], Vec::new());
        let following = starts.get(index + 1).map_or(0, |start| text.len() - start);
        while rest.len() > following {
            let (read, after) = row(rest)?;
            rows.push(read);
            match skip_whitespace(after) {
                [b',', after @ ..] => rest = skip_whitespace(after),
                [b')', ..] => return Some((rows, true)),
                _ => return None,
            }
        }
        (rest.len() == following).then_some((rows, false))
    };
    let mut confirmed = Vec::with_capacity(starts.len());
    for read in (0..starts.len()).into_par_iter().map(section).collect::<Vec<_>>() {
        let (rows, is_last) = read?;
        confirmed.push(rows);
        if is_last {
            return Some(confirmed);
        }
    }
    None
}

/// Refuses an id that white space has broken in two, so that its first part does not pass for another id.
#[cold]
#[inline(never)]
fn unless_broken(id: u64, rest: &[u8]) -> Option<u64> {
    (!matches!(skip_whitespace(rest), [b'0'..=b'9', ..])).then_some(id)
}

/// Accepts a scalar only if a delimiter follows it, so that `-1.#IND` is not read as -1.
#[inline]
fn if_delimited<T>((scalar, rest): (T, &[u8])) -> Option<T> {
    matches!(skip_whitespace(rest), [b',' | b')', ..]).then_some(scalar)
}

impl<'a> Value<'a> {
    /// The value of an attribute that is not there.
    pub const UNSET: Value<'static> = Value(b"$");

    /// The value at the start of `text`.
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Value(skip_whitespace(text))
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.0 {
            [b'#' | b'@', ..] => Kind::Reference,
            [b'(', ..] => Kind::List,
            [b'\'' | b'"', ..] => Kind::Text,
            [b'0'..=b'9' | b'-' | b'+', ..] | [b'.', b'0'..=b'9', ..] => Kind::Number,
            [b'.', ..] => Kind::Enumeration,
            [b'A'..=b'Z' | b'a'..=b'z' | b'!', ..] => Kind::Typed,
            _ => Kind::Unset,
        }
    }

    /// The value as it is written, up to the delimiter that ends it.
    pub fn source(self) -> &'a [u8] {
        &self.0[..self.0.len() - skip_value(self.0).len()]
    }

    /// The id in `#id`.
    #[inline]
    pub fn reference(self) -> Option<u64> {
        let (id, rest) = digits(self.0.strip_prefix(b"#")?)?;
        if matches!(rest, [0..=b' ', ..]) { unless_broken(id, rest) } else { Some(id) }
    }

    /// A finite number, written as a real or an integer.
    #[inline]
    pub fn real(self) -> Option<f64> {
        real(self.0).and_then(if_delimited)
    }

    /// The name between the dots of `.NAME.`.
    #[inline]
    pub fn enumeration(self) -> Option<&'a [u8]> {
        let (name, rest) = keyword(self.0.strip_prefix(b".")?);
        rest.starts_with(b".").then_some(name)
    }

    /// The bytes between the quotes of a string, with escapes and doubled quotes as they are written. A single word
    /// has no line break in it.
    #[inline]
    pub fn raw_text(self) -> Option<&'a [u8]> {
        let text = self.0.strip_prefix(b"'")?;
        Some(&text[..closing_quote(text)?])
    }

    /// The name and content of `NAME(content)`.
    pub fn typed(self) -> Option<(&'a [u8], Value<'a>)> {
        let (name, rest) = keyword(self.0);
        let content = skip_whitespace(rest).strip_prefix(b"(")?;
        (!name.is_empty()).then(|| (name, Value::new(content)))
    }

    /// The parts of a complex entity instance, `(A(…)B(…))`, and its length in bytes.
    pub fn parts(self) -> Option<(Vec<Part<'a>>, usize)> {
        let (mut rest, mut parts) = (skip_whitespace(self.0.strip_prefix(b"(")?), Vec::new());
        while !rest.starts_with(b")") {
            let ((keyword, list), mut values) = (keyword(rest), Vec::new());
            rest = skip_whitespace(sequence(skip_whitespace(list), |text| {
                let value = Value(text).source();
                values.push(value);
                Some(&text[value.len()..])
            })?);
            parts.push(Part { keyword, values });
        }
        Some((parts, self.0.len() - rest.len() + 1))
    }

    /// The items of a list.
    #[inline]
    pub fn items(self) -> Option<impl Iterator<Item = Value<'a>> + Clone> {
        let first = Value::new(self.0.strip_prefix(b"(")?);
        let mut next = (!first.0.starts_with(b")")).then_some(first);
        let mut started = false;
        // An item is skipped only when the next is asked for, so reading the first of two long lists scans it once.
        Some(std::iter::from_fn(move || {
            if std::mem::replace(&mut started, true) {
                next = skip_value(next?.0).strip_prefix(b",").map(Value::new);
            }
            next
        }))
    }

    /// A list of one to three finite numbers; the ones left out are zero.
    #[inline]
    pub fn coordinates(self) -> Option<[f64; 3]> {
        Some(coordinates(self.0)?.0)
    }

    /// Visits each point of a list of [`coordinates`](Self::coordinates), in one pass.
    #[inline]
    pub fn for_each_point(self, mut each: impl FnMut([f64; 3])) -> Option<()> {
        let point = |text| {
            let (point, rest) = coordinates(text)?;
            each(point);
            Some(rest)
        };
        sequence(self.0, point).map(drop)
    }

    /// Visits each number of a list of unsigned integers, in one pass.
    #[inline]
    pub fn for_each_index(self, mut each: impl FnMut(u32)) -> Option<()> {
        unsigned_integers(self.0, &mut each).map(drop)
    }

    /// Visits each row of a list of lists of unsigned integers, in one pass.
    #[inline]
    pub fn for_each_index_row(self, mut each: impl FnMut(&[u32])) -> Option<()> {
        let mut row = Vec::new();
        let read_row = |text| {
            row.clear();
            let rest = unsigned_integers(text, &mut |index| row.push(index))?;
            each(&row);
            Some(rest)
        };
        sequence(self.0, read_row).map(drop)
    }

    /// The points of a long list, read in sections on the thread pool. After `None` the list may still be valid, and
    /// is to be read by [`for_each_point`](Self::for_each_point).
    pub fn point_sections(self) -> Option<Vec<Vec<[f64; 3]>>> {
        sections(self.0, coordinates)
    }

    /// The rows of a long list of index triples, read in sections on the thread pool. After `None` the list may still
    /// be valid, and is to be read by [`for_each_index_row`](Self::for_each_index_row).
    pub fn index_triple_sections(self) -> Option<Vec<Vec<[u32; 3]>>> {
        sections(self.0, index_triple)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn items(text: &str) -> Vec<Value<'_>> {
        Value::new(text.as_bytes()).items().unwrap().collect()
    }

    #[test]
    fn delimiters_in_strings_and_comments_do_not_split_a_list() {
        let values = items("( 'a,'')' /* ,) */, ((1,2),(3)) ,IFCLABEL('('), .T., $, #12 );");
        let kinds: Vec<_> = values.iter().map(|v| v.kind()).collect();
        assert_eq!(kinds, [Kind::Text, Kind::List, Kind::Typed, Kind::Enumeration, Kind::Unset, Kind::Reference]);
        assert_eq!(values[0].raw_text(), Some(&b"a,'')"[..]));
        assert_eq!(values[5].reference(), Some(12));
    }

    #[test]
    fn numbers_are_read_in_every_spelling_but_only_when_finite() {
        let reals: Vec<_> = items("(1,2.,+3.5E1,-5.e-1,1.E999,-1.#IND,nan)").iter().map(|v| v.real()).collect();
        assert_eq!(reals, [Some(1.0), Some(2.0), Some(35.0), Some(-0.5), None, None, None]);
    }

    #[test]
    fn long_list_is_read_in_sections_up_to_its_own_end() {
        let rows: Vec<[u32; 3]> = (0..20_000).map(|row| [row, row + 1, 7]).collect();
        let list = rows.iter().map(|[a, b, c]| format!("({a},{b}, {c})")).collect::<Vec<_>>().join(" ,\n");
        let text = format!("( {list}),({list}));");
        assert_eq!(Value::new(text.as_bytes()).index_triple_sections().unwrap().concat(), rows);
    }

    #[test]
    fn rows_in_a_comment_do_not_start_a_section() {
        let text = format!("((1,2,3),/*{}*/(4,5,6)));", "(7,8,9),".repeat(SECTION_BYTES));
        assert_eq!(Value::new(text.as_bytes()).index_triple_sections(), None);
    }

    #[test]
    fn unbalanced_list_ends_with_its_record() {
        assert_eq!(items("(1,(2,3;#2=A(4,5);").len(), 2);
    }
}
