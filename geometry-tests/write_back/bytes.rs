//! The written file is saved as the original was.

use super::*;

/// Saving the result in some way gives the same bytes as writing back a file that was saved in that way.
#[track_caller]
fn assert_kept(save: impl Fn(&str) -> Vec<u8>) {
    let ifc = Ifc::new();
    window(&ifc, ifc.product("IFCWALLSTANDARDCASE").name("Süd #2; (1)").body(&[wall_body(&ifc)]).add());
    for mode in MODES {
        let [plain, saved] = [ifc.bytes(), save(&ifc.text())]
            .map(|bytes| Model::from_bytes(bytes).unwrap().write_back(mode, &Options::default()));
        assert_eq!((saved.hosts, saved.bytes), (1, save(str::from_utf8(&plain.bytes).unwrap())));
    }
}

#[test]
fn line_ends_are_kept() {
    assert_kept(|text| text.replace('\n', "\r\n").into());
    assert_kept(|text| text.replace('\n', "\r").into());
}

#[test]
fn encodings_are_kept() {
    assert_kept(|text| format!("\u{feff}{text}").into());
    assert_kept(|text| text.chars().map(|character| character as u8).collect());
    assert_kept(|text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect());
}

#[test]
fn comments_and_spacing_are_kept_and_hold_no_references() {
    assert_kept(|text| text.replace("=IFCPERSON(", " = IfcPerson( /* #25 #26 #27; */ ").into());
    assert_kept(|text| text.replace("ENDSEC;\nEND", "/* last */ ENDSEC;\nEND").into());
}

#[test]
fn stray_apostrophe_hides_no_reference() {
    let ifc = Ifc::new();
    let shape = ifc.shape(&[ifc.representation("Body", &[wall_body(&ifc)])]);
    let [host, plain] = ["Host", "5'-0 high"].map(|name| ifc.product("IFCWALL").name(name).shape(shape).add());
    window(&ifc, host);
    write(&ifc, WriteMode::Replace).scene().measure(plain).assert_box(ORIGIN, [4.0, 0.2, 3.0]);
}

#[test]
fn comment_before_the_keyword_goes_with_its_record() {
    let ifc = Ifc::new();
    window(&ifc, wall(&ifc));
    let commented = ifc.text().replacen("=IFCEXTRUDEDAREASOLID", "= /* was #7 */ IFCEXTRUDEDAREASOLID", 1);
    assert_eq!(File::new(commented).write(WriteMode::Replace).text, write(&ifc, WriteMode::Replace).text);
}

#[test]
fn zipped_result_holds_the_same_file() {
    let ifc = Ifc::new();
    window(&ifc, wall(&ifc));
    let written = ifc.model().write_back(WriteMode::Add, &Options::default());
    let zipped = written.zipped().unwrap();
    assert!(zipped.starts_with(b"PK"));
    assert_eq!(Model::from_bytes(zipped).unwrap().write_back(WriteMode::Add, &Options::default()).bytes, written.bytes);
}

#[test]
fn bytes_are_the_same_on_any_number_of_threads() {
    let [one, many] = [1, 4].map(|threads| {
        let write = || Model::open("assets/house.ifc").unwrap().write_back(WriteMode::Replace, &Options::default());
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(write).bytes
    });
    assert!(one == many);
}
