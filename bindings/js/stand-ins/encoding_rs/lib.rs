//! Stands in for `encoding_rs`, whose tables would be an eighth of the compressed module. JavaScript has the same
//! standard built in as `TextDecoder`, which `src/decoding.ts` calls.
//!
//! Unicode and Windows-1252 are decoded here. A file in UTF-16 may be longer than a JavaScript string can be, and some
//! versions of Node read Windows-1252 as ISO 8859-1.

use std::borrow::Cow;
use std::sync::Mutex;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    #[wasm_bindgen(js_name = encodingName)]
    fn encoding_name(label: &str) -> Option<String>;
    fn decode(name: &str, bytes: &[u8], is_strict: bool) -> Option<String>;
}

#[derive(Debug, PartialEq)]
pub struct Encoding(&'static str);

pub static UTF_8: &Encoding = &Encoding("UTF-8");
pub static UTF_16BE: &Encoding = &Encoding("UTF-16BE");
pub static UTF_16LE: &Encoding = &Encoding("UTF-16LE");
pub static WINDOWS_1252: &Encoding = &Encoding("windows-1252");
pub static WINDOWS_1254: &Encoding = &Encoding("windows-1254");
pub static SHIFT_JIS: &Encoding = &Encoding("Shift_JIS");
pub static ISO_8859_2: &Encoding = &Encoding("ISO-8859-2");
pub static ISO_8859_3: &Encoding = &Encoding("ISO-8859-3");
pub static ISO_8859_4: &Encoding = &Encoding("ISO-8859-4");
pub static ISO_8859_5: &Encoding = &Encoding("ISO-8859-5");
pub static ISO_8859_6: &Encoding = &Encoding("ISO-8859-6");
pub static ISO_8859_7: &Encoding = &Encoding("ISO-8859-7");
pub static ISO_8859_8: &Encoding = &Encoding("ISO-8859-8");

/// The other encodings that labels have named, so that each is allocated once.
static NAMED: Mutex<Vec<&Encoding>> = Mutex::new(Vec::new());

/// The characters of the bytes from 0x80 to 0x9f in Windows-1252. Every other byte is its own code point.
const WINDOWS_1252_HIGH: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    pub fn for_label(label: &[u8]) -> Option<&'static Encoding> {
        let name = encoding_name(str::from_utf8(label).ok()?)?;
        let mut named = NAMED.lock().ok()?;
        let mut known = [UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, SHIFT_JIS].into_iter().chain(named.iter().copied());
        known.find(|encoding| encoding.0.eq_ignore_ascii_case(&name)).or_else(|| {
            named.push(Box::leak(Box::new(Encoding(name.leak()))));
            named.last().copied()
        })
    }

    pub fn name(&self) -> &'static str {
        self.0
    }

    pub fn is_ascii_compatible(&self) -> bool {
        self != UTF_16BE && self != UTF_16LE && self.0 != "iso-2022-jp"
    }

    /// How many bytes come before the first that is not ASCII.
    pub fn ascii_valid_up_to(bytes: &[u8]) -> usize {
        const BLOCK: usize = 64;
        let start = BLOCK * bytes.as_chunks::<BLOCK>().0.iter().take_while(|block| block.is_ascii()).count();
        start + bytes[start..].iter().take_while(|byte| byte.is_ascii()).count()
    }

    /// The text, and whether any bytes were malformed and so became U+FFFD.
    pub fn decode_without_bom_handling<'a>(&self, bytes: &'a [u8]) -> (Cow<'a, str>, bool) {
        if self == UTF_8 || (bytes.is_ascii() && self.is_ascii_compatible()) {
            let text = String::from_utf8_lossy(bytes);
            let is_malformed = matches!(text, Cow::Owned(_));
            return (text, is_malformed);
        }
        let (text, is_malformed) = match self {
            _ if self == WINDOWS_1252 => (bytes.iter().map(|&byte| windows_1252(byte)).collect(), false),
            _ if self == UTF_16BE => utf_16(bytes, u16::from_be_bytes),
            _ if self == UTF_16LE => utf_16(bytes, u16::from_le_bytes),
            _ => self.decode_on_host(bytes),
        };
        (text.into(), is_malformed)
    }

    pub fn decode_without_bom_handling_and_without_replacement<'a>(&self, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
        let (text, is_malformed) = self.decode_without_bom_handling(bytes);
        (!is_malformed).then_some(text)
    }

    /// A runtime may lack an encoding. Then all but ASCII counts as malformed.
    fn decode_on_host(&self, bytes: &[u8]) -> (String, bool) {
        if let Some(text) = decode(self.0, bytes, true) {
            return (text, false);
        }
        let ascii = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { char::REPLACEMENT_CHARACTER };
        (decode(self.0, bytes, false).unwrap_or_else(|| bytes.iter().map(ascii).collect()), true)
    }
}

fn windows_1252(byte: u8) -> char {
    let high = (0x80..=0x9f).contains(&byte).then(|| WINDOWS_1252_HIGH.chars().nth(usize::from(byte - 0x80)));
    high.flatten().unwrap_or(char::from(byte))
}

fn utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (pairs, odd_byte) = bytes.as_chunks();
    let decoded = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let (mut text, mut is_malformed) = (String::with_capacity(pairs.len()), false);
    for character in decoded.chain(odd_byte.iter().map(|_| None)) {
        is_malformed |= character.is_none();
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, is_malformed)
}
