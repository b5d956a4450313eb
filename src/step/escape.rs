//! Decodes the escape sequences (control directives) in a STEP string.

use std::borrow::Cow;

use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, WINDOWS_1252,
    WINDOWS_1254,
};

/// The parts of ISO 8859 that `\PA\` to `\PI\` select. Windows-1252 and 1254 are supersets of parts 1 and 9.
static CODE_PAGES: [&Encoding; 9] =
    [WINDOWS_1252, ISO_8859_2, ISO_8859_3, ISO_8859_4, ISO_8859_5, ISO_8859_6, ISO_8859_7, ISO_8859_8, WINDOWS_1254];

fn hex(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |number, &digit| Some(number << 4 | char::from(digit).to_digit(16)?))
}

/// The hexadecimal numbers of `width` digits before `\X0\`, and the bytes consumed, including that terminator.
fn code_units(text: &[u8], width: usize) -> Option<(impl Iterator<Item = u32>, usize)> {
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_hexdigit()).count());
    let is_whole = digits.len() % width == 0 && matches!(rest, [b'\\', b'X' | b'x', b'0', b'\\', ..]);
    is_whole.then(|| (digits.chunks(width).filter_map(hex), digits.len() + r"\X0\".len()))
}

/// Decodes the escape at the start of `text` into `out`, and gives its length. `None` if there is none.
fn directive(text: &[u8], page: &mut &'static Encoding, out: &mut String) -> Option<usize> {
    let mut push_byte = |page: &'static Encoding, byte: u8| out.push_str(&page.decode_without_bom_handling(&[byte]).0);
    match *text {
        [sign @ (b'\\' | b'\''), again, ..] if sign == again => {
            out.push(sign.into());
            Some(2)
        }
        [b'\\', b'S', b'\\', low @ b' '..=b'~', ref rest @ ..] => {
            push_byte(page, low | 0x80);
            Some(if low == b'\'' && rest.starts_with(b"'") { 5 } else { 4 })
        }
        [b'\\', b'P', part @ b'A'..=b'I', b'\\', ..] => {
            *page = CODE_PAGES[usize::from(part - b'A')];
            Some(4)
        }
        [b'\\', b'X' | b'x', b'\\', high, low, ..] => {
            push_byte(WINDOWS_1252, hex(&[high, low])? as u8);
            Some(5)
        }
        [b'\\', b'X' | b'x', b'2', b'\\', ref rest @ ..] => {
            let (units, length) = code_units(rest, 4)?;
            let characters = char::decode_utf16(units.map(|unit| unit as u16));
            out.extend(characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)));
            Some(4 + length)
        }
        [b'\\', b'X' | b'x', b'4', b'\\', ref rest @ ..] => {
            let (units, length) = code_units(rest, 8)?;
            out.extend(units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)));
            Some(4 + length)
        }
        _ => None,
    }
}

/// Decodes the content of a string, and drops its line breaks. A backslash or apostrophe that starts no escape is kept
/// literally, as in the paths and names that some exporters write.
pub fn unescape(written: Cow<'_, str>) -> Cow<'_, str> {
    if !written.bytes().any(|byte| matches!(byte, b'\\' | b'\'' | b'\r' | b'\n')) {
        return written;
    }
    let joined = written.replace(['\r', '\n'], "");
    let (mut rest, mut out, mut page) = (joined.as_str(), String::with_capacity(joined.len()), CODE_PAGES[0]);
    while let Some(character) = rest.chars().next() {
        let length = directive(rest.as_bytes(), &mut page, &mut out).unwrap_or_else(|| {
            out.push(character);
            character.len_utf8()
        });
        rest = &rest[length..];
    }
    out.into()
}
