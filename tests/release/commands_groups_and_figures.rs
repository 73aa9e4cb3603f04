//! The commands, flags and fields that came with scenes of version 2.

use crate::program::{Folder, assert_fields, parse, png_size, table};
use serde_json::json;
use std::collections::HashSet;

/// Two squares of points, each of one kind, about a kilometre apart.
fn towns() -> Folder {
    let folder = Folder::new();
    let rows = "lon,lat,kind,note\n\
        4.000,52.000,oak,a\n4.001,52.000,oak,b\n4.000,52.001,oak,c\n4.001,52.001,oak,d\n\
        4.020,52.000,elm,e\n4.021,52.000,elm,f\n4.020,52.001,elm,g\n";
    folder.write("towns.csv", rows);
    folder.write("west.csv", "lon,lat\n4.0002,52.0002\n");
    folder
}

#[test]
fn query_and_verify_keep_their_later_fields() {
    let folder = towns();
    let printed = folder.run("query towns.csv --at west.csv --groups-from kind");
    assert_fields(&printed, "at,type,min,max,hole,members,influence,guarantee,group,group_name");
    let answer = parse(&printed);
    assert_eq!([&answer["group"], &answer["group_name"]], [&json!(1), &json!("oak")]);
    let answer = folder.json("query towns.csv --at west.csv --groups 2 --scale mercator");
    assert!(answer["group"] == 1 && answer["group_name"].is_null());
    let report = folder.run("verify points.csv --samples 5 --model falloff --exponent 3");
    assert_fields(&report, "places,broken,promise,worst,worst_at,probes");
    folder.exits(2, "clusters points.csv --groups 9");
}

#[test]
fn falloff_is_weight_over_a_power_of_the_radius() {
    let folder = Folder::new();
    folder.write("one.csv", "x,y,weight\n0,0,4\n");
    folder.write("above.csv", "x,y\n0,2\n");
    let answer = folder.json("query one.csv --at above.csv --model falloff --exponent 3");
    assert!((answer["influence"].as_f64().unwrap() - 0.5).abs() < 1e-12);
}

#[test]
fn clusters_keeps_its_later_columns_and_its_territories() {
    let folder = towns();
    let printed =
        folder.run("clusters towns.csv --groups-from kind --labels l.csv --territories t.geojson");
    let columns = "group,size,weight,centroid_x,centroid_y,territory,influence,clusters,members,\
                   group_name,area_km2,weight_per_km2";
    let groups = table(&printed, columns);
    assert_eq!([&groups[0][8..10], &groups[1][8..10]], [["0 1 2 3", "oak"], ["4 5 6", "elm"]]);
    let labels = folder.text("l.csv");
    let labels = table(&labels, "point,x,y,weight,group,label,row,note");
    assert_eq!(labels[4], ["4", "4.02", "52", "1", "2", "elm", "6", "e"]);
    let text = folder.text("t.geojson");
    assert_fields(text.split_once(r#""properties":"#).unwrap().1, "group,group_name,size,weight");
    let second = &parse(&text)["features"][1];
    assert!(second["geometry"]["type"] == "MultiPolygon" && second["properties"]["size"] == 3);
}

#[test]
fn cells_keeps_its_members_table_and_its_group_column() {
    let folder = Folder::new();
    folder.run("cells points.csv --view 3,3,3.001,3.001 --groups 1 -o c.csv --members m.csv");
    let columns = "min_x,min_y,max_x,max_y,hole_min_x,hole_min_y,hole_max_x,hole_max_y,type,\
                   cluster,size,guarantee,depth,group";
    let (cells, members) = (folder.text("c.csv"), folder.text("m.csv"));
    let cell = &table(&cells, columns)[0];
    assert_eq!(cell[13], "1");
    assert_eq!(table(&members, "cluster,point"), [[cell[9], "2"], [cell[9], "3"]]);
}

#[test]
fn a_table_is_chosen_by_name_or_by_number() {
    let folder = Folder::new();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, rows) in [("a.csv", "x,y\n1,2\n"), ("b.csv", "x,y\n3,4\n")] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut archive, rows.as_bytes()).unwrap();
    }
    folder.write_bytes("both.zip", archive.finish().unwrap().get_ref());
    for choice in ["b.csv", "2"] {
        assert_eq!(folder.run(&format!("points both.zip --table {choice}")), "x,y,weight\n3,4,1\n");
    }
}

#[test]
fn a_scene_may_be_packed_and_an_output_may_be_standard_output() {
    let folder = Folder::new();
    folder.run("points points.csv -o scene.ron.gz");
    assert_eq!(folder.run("points scene.ron.gz -o -"), folder.run("points points.csv"));
    folder.exits(2, "cells points.csv -o a.csv --clusters a.csv");
}

#[test]
fn sizes_on_paper_keep_their_pixels() {
    let folder = Folder::new();
    for (size, pixels) in [
        ("2inx1in --dpi 100", [200, 100]),
        ("50.8mmx25.4mm", [600, 300]),
        ("5.08cmx2.54cm --dpi 150", [300, 150]),
    ] {
        folder.run(&format!("render points.csv -o a.png --epsilon 0.5 --size {size}"));
        assert_eq!(png_size(&folder.bytes("a.png")), pixels, "{size}");
    }
    for preset in ["one-column", "two-column", "slide"] {
        folder.run(&format!("render points.csv -o a.pdf --epsilon 0.5 --size {preset} --dpi 72"));
        assert!(folder.bytes("a.pdf").starts_with(b"%PDF-"));
    }
}

#[test]
fn each_later_flag_of_render_gives_a_picture_of_its_own() {
    let folder = Folder::new();
    let line = r#"{"type":"LineString","coordinates":[[-2,0],[3,4]]}"#;
    folder.write("road.geojson", line);
    let picture = |flags: &str| {
        folder.run(&format!("render points.csv -o a.png --size 360x300 --epsilon 0.3 {flags}"));
        folder.bytes("a.png")
    };
    let mut seen = HashSet::from([picture("--layer groups --exact=false")]);
    assert!(seen.contains(&picture("")), "these are the defaults");
    for flag in [
        "--exact",
        "--at 0.1,-1",
        "--backdrop road.geojson",
        "--groups 2",
        "--groups 2 --show none",
        "--groups 2 --show territories",
        "--show points",
        "--show points,labels",
        "--show points,sets",
    ] {
        assert!(seen.insert(picture(flag)), "{flag} changes nothing");
    }
}

#[test]
fn tree_keeps_its_flags() {
    let folder = Folder::new();
    let picture = |flags: &str| {
        folder.run(&format!("tree points.csv -o a.png --size 500x400 {flags}"));
        folder.bytes("a.png")
    };
    let mut seen = HashSet::from([picture("--of box --at 0.1,-1"), picture("--of distance")]);
    let flags = ["--at 0.1,-1", "--title T", "--at 0.1,-1 --legend", "--caption", "--theme dark"];
    for flag in flags.into_iter().chain(["--transparent", "--dpi 200"]) {
        assert!(seen.insert(picture(&format!("--of distance {flag}"))), "{flag} changes nothing");
    }
    folder.run("tree points.csv --of distance --output a.svg --palette safe");
    assert!(folder.text("a.svg").contains("<svg"));
    folder.run("tree points.csv --of distance -o a.png");
    assert_eq!(png_size(&folder.bytes("a.png")), [1200, 800]);
    folder.exits(2, "tree points.csv -o a.png");
}
