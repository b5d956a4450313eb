//! Files that are refused.

use super::run::run;
use super::*;

fn archive() -> Vec<u8> {
    zipped(CompressionMethod::Deflated, &[("model.ifc", &sample(IFC4).0.bytes())])
}

#[test]
fn empty_file_is_refused() {
    for content in ["", " \r\n\t", "\u{feff}", "\0\0\0\0"] {
        run(content, &[]).assert_refused("the file is empty");
    }
}

#[test]
fn other_formats_are_named() {
    for (content, name) in [
        (&b"<?xml version=\"1.0\"?>\n<ifcXML xmlns=\"urn:ifc\"></ifcXML>"[..], "ifcXML"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n", "a Git LFS pointer"),
        (b"\n\n<!DOCTYPE html>\n<html><title>model.ifc</title></html>", "an HTML page"),
        (b"%PDF-1.7", "a PDF document"),
        (b"\x1f\x8b\x08\x00", "a gzip archive"),
        (b"\xff\xfe\0\0I\0\0\0", "UTF-32 text"),
        (b"\x1b[2Jsome words", "in an unknown format"),
    ] {
        run(content, &[]).assert_refused(&format!("the file is {name}"));
    }
}

#[test]
fn step_file_of_another_schema_is_refused() {
    let header = "ISO-10303-21;HEADER;FILE_SCHEMA(('AUTOMOTIVE_DESIGN\\X\\1B'));ENDSEC;";
    let part = format!("{header}DATA;#1=CARTESIAN_POINT('',(0.,0.,0.));ENDSEC;END-ISO-10303-21;");
    run(part, &[]).assert_refused("the schema \"AUTOMOTIVE_DESIGN");
}

#[test]
fn file_cut_off_in_a_record_is_refused_with_its_line_and_id() {
    let (ifc, wall) = sample(IFC4);
    let text = ifc.text();
    let name = text.find("Name").unwrap();
    let line = text[..name].lines().count();
    // Within a string, between attributes, and within the keyword.
    for end in [name + 2, name + 6, text.find("IFCWALL").unwrap() + 4] {
        run(&text[..end], &[]).assert_refused(&format!("cut off at line {line}, in record {wall}"));
    }
}

#[test]
fn file_cut_off_in_its_header_is_refused() {
    let text = sample(IFC4).0.text();
    for end in ["FILE_SCHEMA", "#1="].map(|mark| text.find(mark).unwrap()) {
        run(&text[..end], &[]).assert_refused("cut off at line");
    }
}

#[test]
fn broken_zip_is_refused() {
    let whole = archive();
    run(&whole[..whole.len() / 2], &[]).assert_refused("the zip archive cannot be unpacked");
    let mut damaged = zipped(CompressionMethod::Stored, &[("model.ifc", &sample(IFC4).0.bytes())]);
    damaged[200] ^= 1;
    run(damaged, &[]).assert_refused("the zip archive cannot be unpacked");
}

#[test]
fn zip_must_hold_one_model() {
    let model = sample(IFC4).0.bytes();
    let refusal =
        |entries: &[(&str, &[u8])], cause| run(zipped(CompressionMethod::Deflated, entries), &[]).assert_refused(cause);
    refusal(&[], "must hold one IFC file, and holds 0");
    refusal(&[("a.ifc", &model), ("b.ifc", &model)], "must hold one IFC file, and holds 2");
    refusal(&[("notes.txt", b""), ("a.ifcXML", b"<ifcXML/>")], "the file is ifcXML");
    refusal(&[("a.ifc", &archive())], "a zip archive inside another");
}

#[test]
fn zip_past_the_limit_is_refused_until_the_limit_is_raised() {
    let (ifc, wall) = sample(IFC4);
    let [short, enough] = [1, 0].map(|less| (ifc.bytes().len() - less).to_string());
    run(archive(), &["--max-unzipped-bytes", &short]).assert_refused(&format!("more than the limit of {short} bytes"));
    assert_sample_wall(run(archive(), &["--max-unzipped-bytes", &enough]).assert_written(&[]).measure(wall.0));
}

#[test]
fn zip_that_understates_its_size_is_not_unpacked_past_it() {
    let mut lying = archive();
    // The unpacked size, in the entry's own header and in the directory.
    let directory = lying.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    for at in [22, directory + 24] {
        lying[at..at + 4].copy_from_slice(&100u32.to_le_bytes());
    }
    run(lying, &["--max-unzipped-bytes", "1000"]).assert_refused("the zip archive cannot be unpacked");
}
