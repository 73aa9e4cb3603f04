//! One table, saved in the ways that people and programs save it.

use super::*;

#[test]
fn every_encoding_gives_the_same_points_and_names() {
    let marked = format!("\u{feff}{CLEAN}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let forms: [Vec<u8>; 10] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        gzip(CLEAN.as_bytes()),
        gzip(&gzip(&utf16(&marked, u16::to_le_bytes))),
        zipped(&[("towns.csv", CLEAN), ("__MACOSX/._towns.csv", "")]),
        format!("{CLEAN}\u{1a}").into(),
    ];
    for form in forms {
        assert_eq!(load(form), load(CLEAN));
    }
}

#[test]
fn a_code_page_is_guessed_aloud() {
    let western = load(encoding_rs::WINDOWS_1252.encode(CLEAN).0);
    assert_eq!(western.labels, load(CLEAN).labels);
    assert_notice(&western, "windows-1252");

    let text = "город;долгота;широта\nМосква;37,6;55,75\nНовосибирск;82,9;55\n";
    let cyrillic = load(encoding_rs::WINDOWS_1251.encode(text).0);
    assert_eq!(cyrillic.labels.unwrap(), ["Москва", "Новосибирск"]);
    assert!(cyrillic.geographic);
}

#[test]
fn a_stray_byte_does_not_spoil_the_rest_of_utf8() {
    let loaded = load([CLEAN.as_bytes(), b"Caf\xe9,0,0\n"].concat());
    assert_eq!(loaded.labels.unwrap(), ["Zürich", "São Paulo", "Besançon", "Café"]);
}

#[test]
fn every_layout_gives_the_same_points() {
    let decimal_commas = CLEAN.replace(',', ";").replace('.', ",");
    let bare = "1.5 -2.25\n1234.5 4\n-0.125 6.75\n";
    let forms = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n  \n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', " , "),
        CLEAN.replace("x,y", "X (m),\"Y [m]\""),
        CLEAN.replace("x,y\n", "x,y\n,m,m\n"),
        CLEAN.replace("São Paulo", " \"Paulo, \"\"São\"\"\n2\""),
        CLEAN.replace("1234.5", "\"1,234.5\"").replace('-', "−"),
        CLEAN.trim_end().to_owned(),
        format!("Towns by x and y\nExported,2024,5\n\n{CLEAN},,\n,,\n"),
        format!("# it's \"a comment\n{CLEAN}% another\n"),
        format!("{CLEAN}Total,1235.875,8.5\n"),
        format!("```csv\n{CLEAN}```\n"),
        format!("sep=:\n{}", CLEAN.replace(',', ":")),
        decimal_commas.replace("1234", "1.234"),
        decimal_commas.replace("1234", "1\u{a0}234"),
        decimal_commas.replace(';', "\t"),
        decimal_commas,
        bare.to_owned(),
        bare.replace(' ', " \t  "),
        bare.replace('.', ","),
        bare.replace(' ', ";").replace('.', ","),
        bare.replace(' ', ", "),
        format!("3\n{bare}"),
        format!("Plot of x against y\nMeasured last week\n{bare}"),
        "# y x\n-2.25 1.5 # first\n4 1234.5\n6.75 -0.125\n".into(),
        "1.5 -2.25 New York\n1234.5 4 Rio de Janeiro\n-0.125 6.75 Oslo\n".into(),
        "\"x\" \"y\"\n\"1\" 1.5 -2.25\n\"2\" 1234.5 4\n\"3\" -0.125 6.75\n".into(),
        "| x | y |\n|---|---|\n| 1.5 | -2.25 |\n| 1234.5 | 4 |\n| -0.125 | 6.75 |\n".into(),
        ",0,1\n0,1.5,-2.25\n1,1234.5,4\n2,-0.125,6.75\n".into(),
        "name,2019,2020\na,1.5,-2.25\nb,1234.5,4\nc,-0.125,6.75\n".into(),
    ];
    for form in forms {
        assert_eq!(load(&form).xy, POINTS, "{form}");
    }
}

#[test]
fn whatever_is_left_out_is_mentioned() {
    let loaded = load(format!("Towns\n{CLEAN}#Oslo,1,2,3\nTotal,9,9\n"));
    assert_notice(&loaded, "1 row above the table (line 1)");
    assert_notice(&loaded, "1 row commented out (line 6)");
    assert_notice(&loaded, "1 row of totals (line 7)");
}

#[test]
fn a_file_is_judged_by_content_and_a_scene_by_extension_too() {
    let folder = tempfile::tempdir().unwrap();
    let open_as = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        open(&folder.path().join(name), None, &Job::default()).unwrap()
    };
    let scene = "// saved\n/* by hand */ #![enable(implicit_some)]\nScene (points: [])";
    assert!(matches!(open_as("a.txt", scene), Input::Scene(text) if text == scene));
    assert!(matches!(open_as("a.RON", "(points: [])"), Input::Scene(_)));
    assert!(matches!(open_as("a.xlsx", CLEAN), Input::Table(table) if table.len() == 3));

    let error = open(&folder.path().join("absent.csv"), None, &Job::default()).unwrap_err();
    assert!(error.to_string().contains("absent.csv: cannot be read"), "{error}");
}

#[test]
fn files_of_other_kinds_are_refused_with_a_way_out() {
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0", &["save it as CSV"]);
    assert_refused(b"\xd0\xcf\x11\xe0\xa1\xb1", &["old Excel"]);
    assert_refused("<?xml version=\"1.0\"?><gml>1,2</gml>", &["XML"]);
    assert_refused(zipped(&[("a.csv", CLEAN), ("b.csv", CLEAN)]), &["2 files"]);
    assert_refused(&gzip(CLEAN.as_bytes())[..30], &["cut short"]);
}
