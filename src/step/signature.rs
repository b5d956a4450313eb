//! Recognises, by signature, the file formats that are mistaken for IFC.

use memchr::memmem;

/// How many bytes at the start of a file are examined.
const SNIFFED_BYTES: usize = 4096;

/// Magic bytes, in lower case, and the format that each identifies.
const SIGNATURES: [(&[u8], &str); 14] = [
    (b"version https://git-lfs", "a Git LFS pointer"),
    (b"%pdf", "a PDF document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"7z\xbc\xaf", "a 7-Zip archive"),
    (b"rar!", "a RAR archive"),
    (b"pk\x03\x04", "a zip archive inside another"),
    (b"\xd0\xcf\x11\xe0", "a Revit or Office document"),
    (b"ac10", "a DWG drawing"),
    (b"gltf", "a GLB model"),
    (b"\x89png", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"{\\rtf", "an RTF document"),
    (b"{", "JSON"),
    (b"\0\0\xfe\xff", "UTF-32 text"),
];

/// The format of a file that is not STEP, worded to follow "the file is".
pub fn describe(text: &[u8]) -> &'static str {
    let text = text.trim_ascii_start();
    let head = text[..text.len().min(SNIFFED_BYTES)].to_ascii_lowercase();
    let mentions = |words: &[&str]| words.iter().any(|word| memmem::find(&head, word.as_bytes()).is_some());
    if !head.starts_with(b"<") {
        SIGNATURES.iter().find(|(start, _)| head.starts_with(start)).map_or("in an unknown format", |found| found.1)
    } else if mentions(&["<!doctype html", "<html", "<body", "<head>"]) {
        "an HTML page"
    } else if mentions(&["ifcxml", "iso_10303_28", "<ifc"]) {
        "ifcXML"
    } else {
        "XML"
    }
}
