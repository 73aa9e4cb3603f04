//! Coordinate systems, and the files of GIS programs. The expected figures are pyproj's.

use super::*;

#[test]
fn areas_are_true_in_any_system() {
    let folder = Folder::with_cases();
    folder.write("bare.csv", "x,y\n984000,194000\n");
    for (input, view, expected) in [
        ("feet-with-heights.shp", "984000,194000,992000,202000", 5.946),
        ("equidistant-60n.gpkg.gz", "1113000,6680000,1121000,6688000", 32.066),
        ("feet.parquet", "985000,196000,993000,204000", 5.946),
        ("swiss.shp", "2597000,1194000,2605000,1202000", 64.000),
        ("compound-code.geojson", "984000,194000,992000,202000", 5.946),
        ("bare.csv --crs EPSG:2263", "984000,194000,992000,202000", 5.946),
    ] {
        let table =
            folder.run(&format!("clusters {input} --groups 1 --model nearest --view {view}"));
        let column = table.split([',', '\n']).position(|name| name == "area_km2").expect(input);
        let area: f64 = rows(&table)[0][column].parse().unwrap();
        assert!((area / expected - 1.0).abs() < 1e-3, "{input}: {area}");
    }
    assert!(folder.exits(2, "points bare.csv --crs EPSG:1").1.contains("no EPSG code"));
}

#[test]
fn geojson_names_the_horizontal_system_and_any_other_datum() {
    let folder = Folder::with_cases();
    let name = |input: &str| {
        folder.run(&format!("cells {input} --model nearest --epsilon 0.9 -o a.geojson"));
        let file: Value = serde_json::from_str(&folder.read("a.geojson")).unwrap();
        file["crs"]["properties"]["name"].as_str().map(String::from)
    };
    assert_eq!(name("compound-code.geojson").unwrap(), "urn:ogc:def:crs:EPSG::2263");
    assert!(name("tokyo-datum.shp").unwrap().starts_with(r#"GEOGCS["GCS_Tokyo""#));
    assert!(!name("feet-with-heights.shp").unwrap().contains("VERTCS"));
    assert_eq!([name("mexico-code-only.geojson"), name("cp850.shp")], [None, None]);
    folder.run("points mexico-code-only.geojson -o a.ron");
    assert!(folder.read("a.ron").contains("geographic: true"));
}

#[test]
fn a_backdrop_is_moved_into_the_points_system() {
    let folder = Folder::with_cases();
    // The same numbers in the next zone are 450 km away.
    let error = folder.exits(1, "points utm32.shp --backdrop utm33-backdrop.shp -o a.ron").1;
    assert!(error.contains("another place"), "{error}");
    folder.write("inside.csv", "x,y\n1111288,5242248\n");
    let notes = folder
        .exits(0, "points inside.csv --crs EPSG:32632 --backdrop utm33-backdrop.shp -o a.ron")
        .1;
    assert!(notes.contains("moved from WGS_1984_UTM_Zone_33N into EPSG:32632"), "{notes}");
}

#[test]
fn a_shapefile_is_read_as_its_other_parts_say() {
    let folder = Folder::with_cases();
    for (input, name) in [("code-page-byte.shp", "Tromsø"), ("cp850.shp", "Zürich")] {
        folder.run(&format!("points {input} -o a.ron"));
        assert!(folder.read("a.ron").contains(name), "{input}");
    }
    let (points, notes) = folder.exits(0, "points edited-in-place.shp");
    assert!(rows(&points).len() == 29 && notes.contains("(feature 3)"), "{notes}");
    assert_eq!(rows(&points)[1][..2], ["11.02", "47.02"]);
}

#[test]
fn a_jpeg_with_padding_is_a_backdrop() {
    Folder::with_cases().run("points points.csv --backdrop padded-backdrop.jpg -o a.ron");
}

#[test]
fn longitudes_of_both_conventions_are_one_place() {
    let folder = Folder::with_cases();
    let table = folder.run("clusters lon-mixed-conventions.csv --model nearest");
    assert_eq!(rows(&table).len(), 2);
}

#[test]
fn a_world_map_is_cut_where_it_is_asked_to_be_or_else_among_the_fewest_points() {
    let folder = Folder::new();
    let round = (-179..180).step_by(2).filter(|x| !(-50..-20).contains(x));
    folder.write(
        "world.csv",
        &round.fold("lon,lat\n".into(), |text: String, x| format!("{text}{x},0\n")),
    );
    // It is nearer to the first point, at 179°W, than to the last.
    folder.write("at.csv", "lon,lat\n179.9,0\n");
    folder.write("world.csv", &folder.read("world.csv").replace("\n179,0", "\n178,0"));
    let nearest = |flags: &str| {
        let call = format!("query world.csv --at at.csv --model nearest --epsilon 0.01 {flags}");
        folder.json(&call)[0]["members"][0].clone()
    };
    assert_eq!(
        [nearest(""), nearest("--centre-meridian 150"), nearest("--centre-meridian 0")],
        [0, 0, 164]
    );
    for (view, expected) in [("100,-62,-60,72", 200.0), ("-90,-10,10,10", 100.0)] {
        let cells = folder
            .run(&format!("cells world.csv --model nearest --epsilon 0.9 --view={view} -o -"));
        let sides = rows(&cells)
            .into_iter()
            .map(|row| [0, 1, 2, 3].map(|at| row[at].parse::<f64>().unwrap()));
        let [west, east] =
            [0, 2].map(|at| view.split(',').nth(at).unwrap().parse::<f64>().unwrap());
        let sides: Vec<[f64; 4]> = sides.collect();
        assert!(
            sides.iter().any(|it| (it[0] - west).abs() < 1e-9)
                && sides.iter().any(|it| (it[2] - east).abs() < 1e-9)
        );
        // Every point in view has cells of its own.
        let clusters: std::collections::HashSet<&str> =
            rows(&cells).iter().map(|row| row[9]).collect();
        assert!(clusters.len() as f64 >= (expected - 30.0) / 2.0, "{view}: {}", clusters.len());
    }
}
