//! Files with several tables, headers of several lines, and text that bends the rules.

use super::*;

#[test]
fn a_second_table_is_named_and_can_be_picked() {
    let second = "a;b\n7;8\n".replace(';', ",");
    for between in ["\n", "\nSecond survey\n", "# next\n"] {
        let text = format!("{CLEAN}{between}{second}");
        assert_eq!(load(&text).xy, POINTS, "{text}");
        assert_notice(&load(&text), "--table");
        assert_eq!(load_from(&text, "2").unwrap().xy, [[7.0, 8.0]], "{text}");
    }
    assert_eq!(load(format!("{second}\n{CLEAN}")).xy, POINTS);
    assert_eq!(load(format!("{CLEAN}lat,lon\n7,8\n")).xy, POINTS);
    let named = "#Table\tI_a:\nra;dec\n--;---\n1;2\n\n#Table\tI_b:\nra;dec;mag\n3;4;5\n";
    let hours = named.replace("1;2", "h:m:s;d:m:s\n01 30 00;+02 30 00\n01 00 00;-02 30 00");
    assert_eq!(load(hours).xy, [[22.5, 2.5], [15.0, -2.5]]);
    assert_notice(&load(named), "another with points: \"I_b\"");
    assert_eq!(load_from(named, "I_b").unwrap().xy, [[3.0, 4.0]]);
}

#[test]
fn files_that_were_joined_are_one_table() {
    let loaded = load(CLEAN.repeat(2));
    assert_eq!(loaded.xy, [POINTS; 2].concat());
    assert_notice(&loaded, "1 row repeating the header (line 5)");
}

#[test]
fn a_zip_gives_its_one_table_of_points_or_names_them() {
    let lookup = "code,count\n1,20\n2,30\n";
    let one = zipped(&[
        ("a.csv", lookup),
        ("d/b.csv", CLEAN),
        ("README", "v 1 2\n"),
        ("c.bin", "\0\0\0\x01"),
    ]);
    assert_eq!(load(&one).xy, POINTS);
    assert_eq!(load_from(&one, "a").unwrap().xy, [[1.0, 20.0], [2.0, 30.0]]);
    let two = zipped(&[("a.csv", CLEAN), ("b.csv", "x,y\n1,2\n")]);
    assert_refused(&two, &["2 files with points", "\"a.csv\", \"b.csv\"", "--table"]);
    assert_eq!(load_from(&two, "B.CSV").unwrap().xy, [[1.0, 2.0]]);
    let broken = zipped(&[("a.csv", lookup), ("b.csv", "x,y,name\n1,2,\"a\n")]);
    assert_refused(broken, &["file \"b.csv\"", "line 2", "quote"]);
    let book =
        zipped(&[("book.xlsx", workbooks::xlsx(workbooks::XLSX_ROWS)), ("a.csv", CLEAN.into())]);
    assert_eq!(load_from(&book, "book.xlsx/Data").unwrap().xy, POINTS);
    assert_says(load_from(&book, "book/Notes"), &["no rows"]);
}

#[test]
fn a_list_of_json_can_be_picked() {
    let text = r#"{"a": [[1, 2]], "b": [[3, 4]]}"#;
    assert_eq!(load_from(text, "b").unwrap().xy, [[3.0, 4.0]]);
    assert_says(load_from(text, "c"), &["no list \"c\"", "\"a\", \"b\""]);
}

#[test]
fn further_lines_of_a_header_are_no_rows() {
    let rows = "1.5,-2.25,7\n1234.5,4,9\n-0.125,6.75,8\n";
    let headers = [
        "a,b,c\ncontinuous,continuous,discrete\n,,class\n",
        "a,b,c\nc,c,d\n,,\n",
        "x,y,c\nf64,f64,i64\n",
        "x,y,c\nAcross the plot,Up the plot,Height\n(m),(m),(m)\n",
        "x,y,c\n---,---,---\n",
        "x,y,c\ndeg,deg,\nSmp,Smp,\n",
        "lon,lat,c\ndegrees_east,degrees_north,\n",
        "UMAP_1,UMAP_2,c\nfirst,second,third\n",
        "\"x,\"\"y\"\",c\"\n",
    ];
    for header in headers {
        let loaded = load(format!("{header}{rows}"));
        assert_eq!((&loaded.xy[..], loaded.skipped), (&POINTS[..], vec![]), "{header}");
        assert!(header.trim_start_matches('"').starts_with(&loaded.axis_names[0]), "{header}");
    }
    assert_eq!(
        load("# 1 MAG Kron\n# 2 Y_IMAGE Up\n# 3 X_IMAGE Across\n9.5 1 2\n").xy,
        [[2.0, 1.0]]
    );
    let quoted: String = CLEAN.lines().map(|line| format!("\"{line}\"\n")).collect();
    assert_eq!(load(quoted).xy, POINTS);
}

#[test]
fn a_quote_between_tabs_is_text_unless_it_encloses_a_cell() {
    let labels = |cells: [&str; 3]| {
        let rows = cells.map(|cell| format!("1\t2\t{cell}\tz\n")).concat();
        load(format!("x\ty\tname\tmore\n{rows}")).labels.unwrap()
    };
    for plain in [["\"a", "b", "c"], ["\"a", "b", "c\""], ["\"a\" b", "5\"", "\"c"]] {
        assert_eq!(labels(plain), plain);
    }
    assert_eq!(labels(["\"a\nb\"", "\"c\td\"", "\"e\"\"\""]), ["a b", "c d", "e\""]);
    assert_notice(&load("x,y,name\n1,2,\"a\n3,4,b\"\n5,6,c\n"), "look like further rows (line 2)");
}

#[test]
fn a_mark_in_front_of_a_number_is_a_comment() {
    assert_notice(&load("x,y,name\n1,2,a\n#3,4,b\n"), "1 row commented out (line 3)");
    assert_eq!(load("colour,x,y\n#ff0000,1,2\n#00ff00,3,4\n").xy, [[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn a_refusal_names_the_true_cause() {
    let archive = zipped(&[("a.csv", CLEAN)]);
    let changed = |index: usize, byte: u8| {
        let mut bytes = archive.clone();
        bytes[index] = byte;
        bytes
    };
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for damaged in
        [changed(0, 0), changed(45, 0xff), changed(directory + 42, 9), archive[..60].into()]
    {
        assert_refused(damaged, &["damaged or cut short"]);
    }
    assert_refused(changed(directory + 8, 1), &["password"]);
    assert_refused(zipped(&[("xl/workbook.bin", ""), ("a", "")]), &["xlsb"]);
    assert_refused(
        r#"{"type": "Topology", "arcs": [[[0, 0], [1, 1]]], "objects": {}}"#,
        &["TopoJSON"],
    );
    assert_refused(b"\x89HDF\r\n\x1a\n\0\0\0", &["HDF5"]);
    assert_refused("<!DOCTYPE html><html></html>", &["web page"]);
    assert_refused("<?xml version=\"1.0\"?><osm/>", &["XML", "\"osm\""]);
}
