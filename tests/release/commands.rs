//! Every command and flag, the names and order of output fields, and the exit statuses.
//!
//! Colours, the wording of messages and the number of cells are free to change.

use crate::program::{Folder, assert_fields, parse, png_size, table};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::f64::consts::PI;

const QUERY_FIELDS: &str = "at,type,min,max,hole,members,influence,guarantee";
const CELL_COLUMNS: &str = "min_x,min_y,max_x,max_y,hole_min_x,hole_min_y,hole_max_x,hole_max_y,\
                            type,cluster,size,guarantee,depth";
const GROUP_COLUMNS: &str =
    "group,size,weight,centroid_x,centroid_y,territory,influence,clusters,members";

fn assert_close(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn points_prints_and_saves_what_it_reads() {
    let folder = Folder::new();
    let printed = "x,y,weight\n0,0,1\n0.2,0.1,1\n3,3,1\n3,3,1\n-2,4,1\n";
    assert_eq!(folder.run("points points.csv"), printed);
    assert_eq!(folder.run("points - < points.csv"), printed);
    assert_eq!(folder.run("points points.csv -o out.csv"), "");
    assert_eq!(folder.text("out.csv"), printed);
    folder.run("points points.csv --output out.ron --model nearest");
    assert_eq!(folder.run("points out.ron"), printed);
    assert_eq!(folder.run("stats out.ron"), folder.run("stats points.csv --model nearest"));
    // A scene may be saved over itself.
    folder.run("points out.ron -o out.ron --model vector");
    assert_eq!(folder.run("stats out.ron"), folder.run("stats points.csv --model vector"));
}

#[test]
fn columns_are_chosen_by_name_or_by_number() {
    let folder = Folder::new();
    folder.write("wide.csv", "a,b,c,d,weight\n1,2,3,4,5\n6,7,8,9,10\n");
    for (flags, printed) in [
        ("--x c --y a", "x,y,weight\n3,1,5\n8,6,10\n"),
        ("--x 3 --y 1 --weight none", "x,y,weight\n3,1,1\n8,6,1\n"),
        ("--x a --y b --z c --weight d", "x,y,z,weight\n1,2,3,4\n6,7,8,9\n"),
        ("--x 1 --y 2 --z 4 --weight 3", "x,y,z,weight\n1,2,4,3\n6,7,9,8\n"),
    ] {
        assert_eq!(folder.run(&format!("points wide.csv {flags}")), printed);
    }
}

#[test]
fn query_keeps_its_fields() {
    let folder = Folder::new();
    let printed = folder.run("query points.csv --at at.csv");
    assert_eq!(folder.run("query points.csv --at - < at.csv"), printed);
    printed.lines().for_each(|line| assert_fields(line, QUERY_FIELDS));
    let [near, on, far] = &printed.lines().map(parse).collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!([&near["at"], &near["members"]], [&json!([0.1, -1.0]), &json!([0, 1])]);
    assert!(near["type"] == 1 && near["hole"].is_null());
    assert!(near["min"][1].as_f64().unwrap() <= -1.0 && -1.0 < near["max"][1].as_f64().unwrap());
    assert!(near["guarantee"].as_f64().unwrap() >= 0.9);
    assert_close(&near["influence"], 2.0 / (PI * 1.22));
    assert!(on["members"] == json!([2, 3]) && on["influence"].is_null());
    assert!(far["min"].is_null() && far["max"].is_null());
    assert_fields(printed.rsplit_once(r#""hole":"#).unwrap().1, "min,max");
    assert!(!printed.contains("limited_by_precision"));

    folder.write("close.csv", "x,y\n1,1\n1.0000000000000002,1\n1,1.0000000000000002\n");
    let limited = folder.run("query close.csv --at close.csv --scale none");
    assert_fields(&limited, &format!("{QUERY_FIELDS},limited_by_precision"));
    assert_eq!(parse(limited.lines().next().unwrap())["limited_by_precision"], true);
}

#[test]
fn each_option_of_the_diagram_changes_the_answer_as_documented() {
    let folder = Folder::new();
    folder.write("pair.csv", "x,y,weight\n-1,0,2\n1,0,3\n");
    folder.write("above.csv", "x,y\n0,2\n");
    folder.write("beside.csv", "x,y\n-1.25,0\n");
    for (flags, members, influence) in [
        ("above.csv --model density", json!([0, 1]), 1.0 / PI),
        ("above.csv --model vector --exponent 3", json!([0, 1]), 101f64.sqrt() / 25.0),
        ("above.csv --engine paper", json!([0, 1]), 1.0 / PI),
        ("above.csv --engine paper --beta 0.01", json!([0, 1]), 1.0 / PI),
        ("beside.csv --model nearest --engine certified", json!([0]), 4.0),
        ("beside.csv", json!([0]), 32.0 / PI),
        ("beside.csv --min-weight 4", json!([0, 1]), 5.0 / (PI * 2.25 * 2.25)),
        ("beside.csv --min-weight 80%", json!([0, 1]), 5.0 / (PI * 2.25 * 2.25)),
    ] {
        let answer = folder.json(&format!("query pair.csv --at {flags}"));
        assert_eq!(answer["members"], members, "{flags}");
        assert_close(&answer["influence"], influence);
    }
    let fine = folder.json("query points.csv --at above.csv --epsilon 0.001");
    assert!(fine["guarantee"].as_f64().unwrap() >= 0.999);
}

#[test]
fn each_scale_keeps_its_units() {
    let folder = Folder::new();
    folder.write("north.csv", "lon,lat\n0,59\n40,61\n");
    folder.write("east.csv", "lon,lat\n1,59\n");
    let influence = |scale: &str| {
        let line = format!("query north.csv --at east.csv --model nearest --scale {scale}");
        folder.json(&line)["influence"].clone()
    };
    assert_close(&influence("none"), 1.0);
    // A degree of longitude is half a degree of latitude at 60°.
    assert_close(&influence("geographic"), 2.0);
    assert_close(&influence("auto"), 2.0);
    // The longitudes have a standard deviation of 20.
    assert_close(&influence("standard"), 20.0);
}

#[test]
fn stats_and_verify_keep_their_fields() {
    let folder = Folder::new();
    let stats = folder.run("stats points.csv");
    assert_fields(&stats, "points,cells,type1,type2,clusters,depth");
    let count = |field: &str| parse(&stats)[field].as_u64().unwrap();
    assert_eq!([count("points"), count("cells")], [5, count("type1") + count("type2")]);
    assert!(count("clusters") > 3 && count("depth") > 3);

    let report = folder.run("verify points.csv --samples 20 --epsilon 0.25");
    assert_fields(&report, "places,broken,promise,worst,worst_at");
    let report = parse(&report);
    assert!(report["broken"] == 0 && report["promise"] == 0.75);
    assert!((20..1000).contains(&report["places"].as_u64().unwrap()));
    assert!((0.75..=1.0).contains(&report["worst"].as_f64().unwrap()));
    assert_eq!(report["worst_at"].as_array().unwrap().len(), 2);
    assert!(folder.json("verify points.csv --engine paper --beta 0.4")["promise"].is_null());
}

#[test]
fn z_goes_with_query_stats_and_verify() {
    let folder = Folder::new();
    folder.write("space.csv", "x,y,z\n0,0,0\n0,0,5\n");
    folder.write("at.csv", "x,y,z\n0,0,4\n");
    let answer = folder.json("query space.csv --z z --at at.csv");
    assert!(answer["members"] == json!([1]) && answer["max"].as_array().unwrap().len() == 3);
    assert_eq!(folder.json("stats space.csv --z z --epsilon 0.5")["clusters"], 3);
    assert!(folder.json("verify space.csv --z z --samples 5")["worst_at"][2].is_number());
}

#[test]
fn every_command_takes_the_shared_options_before_or_after_its_name() {
    let folder = Folder::new();
    let shared = "--x x --y 2 --weight none --scale none --max-cells 1000000 --threads 1";
    for command in [
        "points points.csv -o out.csv",
        "query points.csv --at at.csv",
        "stats points.csv",
        "verify points.csv --samples 5",
        "render points.csv -o out.png --size 40x30",
        "cells points.csv -o out.csv",
        "clusters points.csv --overlap 0.3",
    ] {
        for options in [
            "--model density --engine certified --epsilon 0.5 --min-weight 2",
            "--model vector --exponent 1 --engine paper --beta 0.49",
        ] {
            let after = folder.run(&format!("{command} {shared} {options}"));
            assert_eq!(folder.run(&format!("{shared} {options} {command}")), after);
        }
    }
}

#[test]
fn render_keeps_its_formats_and_sizes() {
    let folder = Folder::new();
    assert_eq!(folder.run("render points.csv -o a.png --size 90x70"), "");
    assert_eq!(png_size(&folder.bytes("a.png")), [90, 70]);
    folder.run("render points.csv --output a.png --view -4,0,4,2 --epsilon 0.9");
    assert_eq!(png_size(&folder.bytes("a.png")), [1200, 300]);
    folder.run("render points.csv -o a.svg --size 300x200 --title -Wells-");
    assert!(folder.text("a.svg").contains("<svg") && folder.text("a.svg").contains(">-Wells-<"));
    folder.run("render points.csv -o a.pdf --size 300x200");
    assert!(folder.bytes("a.pdf").starts_with(b"%PDF-"));
}

#[test]
fn each_flag_of_render_gives_a_picture_of_its_own() {
    let folder = Folder::new();
    let picture = |flags: &str| {
        folder.run(&format!("render points.csv -o a.png --size 260x200 --epsilon 0.3 {flags}"));
        folder.bytes("a.png")
    };
    let layers = ["type", "influence", "size", "ratio", "depth", "error"];
    let overlays = ["none", "outlines", "borders", "hatching", "points", "borders,points"];
    let others = ["--palette safe", "--theme dark", "--view 0,0,1,1", "--title T", "--axes"];
    let flags = (layers.map(|layer| format!("--layer {layer}")).into_iter())
        .chain(overlays.map(|overlay| format!("--show {overlay}")))
        .chain(others.map(String::from))
        .chain(["--legend", "--caption", "--axes --transparent"].map(String::from));
    let mut seen = HashSet::from([picture("--layer cluster --palette full --theme light")]);
    assert!(seen.contains(&picture("")), "these are the defaults");
    for flag in flags {
        assert!(seen.insert(picture(&flag)), "{flag} changes nothing");
    }
}

#[test]
fn cells_keeps_its_columns_and_properties() {
    let folder = Folder::new();
    // So near the repeated point, one cell covers the view.
    let call = "cells points.csv --view 3,3,3.001,3.001";
    assert_eq!(folder.run(&format!("{call} -o cells.csv --clusters clusters.csv")), "");
    let (cells, clusters) = (folder.text("cells.csv"), folder.text("clusters.csv"));
    let [cell] = &table(&cells, CELL_COLUMNS)[..] else { panic!("{cells}") };
    assert_eq!(cell[..9], ["3", "3", "3.001", "3.001", "", "", "", "", "1"]);
    let (name, guarantee, depth) = (cell[9], parse(cell[11]), parse(cell[12]));
    assert!(name.len() == 17 && name.starts_with('c') && cell[10] == "2");
    assert!(guarantee.as_f64().unwrap() >= 0.9 && depth.is_u64());
    assert_eq!(
        table(&clusters, "cluster,size,weight,centroid_x,centroid_y,cells,members"),
        [[name, "2", "2", "3", "3", "1", "2 3"]]
    );

    for file in ["cells.geojson", "cells.json"] {
        folder.run(&format!("{call} --output {file}"));
        let text = folder.text(file);
        let properties = text.split_once(r#""properties":"#).unwrap().1;
        assert_fields(properties, "type,cluster,size,guarantee,depth");
        let collection = parse(&text);
        let feature = &collection["features"][0];
        assert!(collection["type"] == "FeatureCollection" && feature["type"] == "Feature");
        assert_eq!(feature["geometry"]["type"], "Polygon");
        let found = ["type", "cluster", "size", "depth"].map(|key| &feature["properties"][key]);
        assert_eq!(found, [&json!(1), &json!(name), &json!(2), &depth]);
    }
}

#[test]
fn clusters_keeps_its_columns_and_its_rule_of_overlap() {
    let folder = Folder::new();
    // A wide square, and far from it a tight one, which is the more influential.
    let squares = "x,y,name\n0,0,a\n2,0,b\n0,2,c\n2,2,d\n20,0,e\n21,0,f\n20,1,g\n21,1,h\n";
    folder.write("squares.csv", squares);
    let call = "clusters squares.csv --overlap 0.3 --min-weight 4";
    let printed = folder.run(&format!("{call} --labels labels.csv"));
    let [tight, wide] = &table(&printed, GROUP_COLUMNS)[..] else { panic!("{printed}") };
    assert_eq!(
        [&tight[..5], &wide[..5]],
        [["1", "4", "4", "20.5", "0.5"], ["2", "4", "4", "1", "1"]]
    );
    assert_eq!([tight[8], wide[8]], ["4 5 6 7", "0 1 2 3"]);
    assert!(tight[5..8].iter().all(|value| value.parse::<f64>().unwrap() > 0.0));
    let labels = folder.text("labels.csv");
    let labels = table(&labels, "point,x,y,weight,group,label");
    assert_eq!(labels.len(), 8);
    assert_eq!(labels[1], ["1", "2", "0", "1", "2", "b"]);
    assert_eq!(labels[6], ["6", "20", "1", "1", "1", "g"]);

    for flag in ["-o", "--output"] {
        assert_eq!(folder.run(&format!("{call} {flag} groups.csv")), "");
        assert_eq!(folder.text("groups.csv"), printed);
    }
    let in_view = folder.run(&format!("{call} --view -1,-1,3,3"));
    assert_eq!(
        table(&in_view, GROUP_COLUMNS).iter().map(|row| row[8]).collect::<Vec<_>>(),
        ["0 1 2 3"]
    );
    // With no least weight, this rule makes each point a group.
    assert_eq!(table(&folder.run("clusters squares.csv --overlap 0.3"), GROUP_COLUMNS).len(), 8);
    // Which groups the default rule finds may change, but not the table's form.
    assert!(!table(&folder.run("clusters squares.csv"), GROUP_COLUMNS).is_empty());
}

#[test]
fn help_and_version_exit_0() {
    let folder = Folder::new();
    for line in ["--help", "-h", "help", "help query", "query --help", "query -h"] {
        assert!(folder.run(line).contains("--epsilon"), "{line}");
    }
    for line in ["--version", "-V"] {
        assert_eq!(folder.run(line).trim(), concat!("civd ", env!("CARGO_PKG_VERSION")));
    }
}

#[test]
fn bad_input_exits_1_and_a_bad_call_exits_2_with_nothing_printed() {
    let folder = Folder::new();
    folder.write("nan.csv", "x,y\n1,2\n3,NaN\n");
    folder.write("space.csv", "x,y,z\n0,0,0\n0,0,5\n");
    let bad_input = [
        "points missing.csv",
        "points nan.csv",
        "points points.csv --x east",
        "query points.csv --at missing.csv",
        "stats points.csv --max-cells 10",
        "stats points.csv --min-weight 6",
        "verify nan.csv",
        "render points.csv -o nowhere/a.png --size 9x9",
        "cells points.csv -o a.csv --max-cells 10",
        "clusters nan.csv",
    ];
    let bad_calls = [
        "stat points.csv",
        "stats",
        "stats points.csv --unknown",
        "stats points.csv --epsilon 1",
        "stats points.csv --threads 0",
        "stats points.csv --beta 0.1",
        "points points.csv -o points.csv",
        "query points.csv",
        "verify points.csv --samples 0",
        "render points.csv",
        "render points.csv -o a.txt",
        "render space.csv --z z -o a.png",
        "cells points.csv -o a.csv --view 1,1,0,0",
        "clusters points.csv --overlap 0",
    ];
    bad_input.iter().for_each(|line| assert_eq!(folder.exits(1, line), ""));
    bad_calls.iter().for_each(|line| assert_eq!(folder.exits(2, line), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn the_window_fails_cleanly_where_it_cannot_open() {
    // With no display the input is at fault, and in a build with no window the call is.
    let status = if cfg!(feature = "gui") { 1 } else { 2 };
    for line in ["", "points.csv --model vector"] {
        assert_eq!(Folder::new().exits(status, line), "");
    }
}
