//! What is handed over: places' groups, territories' contents, hot spots, boundaries and plain figures.

use super::filters::towns;
use super::groups::{Ring, winding};
use super::*;

/// Each feature's properties, and all its rings.
fn features(folder: &Folder, name: &str) -> Vec<(Value, Vec<Ring>)> {
    let file: Value = serde_json::from_str(&folder.read(name)).unwrap();
    let feature = |feature: &Value| {
        let coordinates = feature["geometry"]["coordinates"].clone();
        let rings = match feature["geometry"]["type"].as_str().unwrap() {
            "Polygon" => serde_json::from_value(coordinates).unwrap(),
            _ => serde_json::from_value::<Vec<Vec<Ring>>>(coordinates).unwrap().concat(),
        };
        (feature["properties"].clone(), rings)
    };
    file["features"].as_array().unwrap().iter().map(feature).collect()
}

fn holds(rings: &[Ring], point: [f64; 2]) -> bool {
    rings.iter().map(|ring| winding(ring, point)).sum::<i32>() == 1
}

fn positions(folder: &Folder, file: &str) -> Vec<[f64; 2]> {
    let printed = folder.run(&format!("points {file}"));
    rows(&printed).iter().map(|row| [0, 1].map(|axis| row[axis].parse().unwrap())).collect()
}

#[test]
fn places_keep_their_columns_and_gain_their_groups() {
    let folder = towns();
    folder.write("sites.csv", "site,lon,lat,size\n\"West, near\",3.97,52,7\nFar,4.1,60,8\n");
    folder.run("query towns.csv --groups-from kind --at sites.csv -o joined.csv");
    let joined = folder.read("joined.csv");
    let lines: Vec<&str> = joined.lines().collect();
    let ours =
        "group,group_name,leading_group,leading_share,second_group,second_share,size,influence";
    assert_eq!(lines[0], format!("site,lon,lat,input_size,{ours}"));
    assert!(lines[1].starts_with("\"West, near\",3.97,52,7,1,oak,1,1,,,"), "{joined}");
    let lean = folder.json("query towns.csv --at sites.csv --no-members");
    let full = folder.json("query towns.csv --at sites.csv");
    let members = full[1]["members"].as_array().unwrap();
    assert!(lean[1].get("members").is_none() && lean[1]["size"] == members.len());
    let oaks = members.iter().map(number).filter(|row| *row < 100.0 || row % 10.0 == 0.0).count();
    let far: Vec<&str> = lines[2].split(',').collect();
    assert_eq!(
        [far[4], far[5], far[6], far[8], far[10]],
        ["", "", "1", "2", &members.len().to_string()]
    );
    let share = oaks as f64 / members.len() as f64;
    assert!((far[7].parse::<f64>().unwrap() - share).abs() < 1e-6);
    assert!((far[9].parse::<f64>().unwrap() + share - 1.0).abs() < 1e-6);
    assert!(
        folder.exits(2, "query towns.csv --at sites.csv -o sites.csv").1.contains("would be lost")
    );

    folder.run("render towns.csv --places sites.csv --legend -o a.svg --size 500x300 --view 3.9,51.9,4.3,52.1");
    assert!(
        folder.read("a.svg").contains(">West, near<") && folder.read("a.svg").contains(">sites<")
    );
}

#[test]
fn places_in_degrees_are_moved_onto_a_grid() {
    let folder = Folder::new();
    folder.write("grid.csv", "x,y\n500000,0\n600000,100000\n");
    folder.write("at.csv", "lon,lat\n-123,0\n");
    let at = &folder.json("query grid.csv --crs EPSG:32610 --at at.csv")[0]["at"];
    assert!((number(&at[0]) - 500_000.0).abs() < 1e-3 && number(&at[1]).abs() < 1e-3, "{at}");
}

#[test]
fn polygons_count_the_points_in_them_and_end_at_the_boundary() {
    let folder = towns();
    // Two districts that share a side, of which the first has a hole.
    let districts = "[[[3.9,51.9],[4.1,51.9],[4.1,52.005],[3.9,52.005],[3.9,51.9]],\
        [[3.995,51.99],[3.995,52],[4.005,52],[4.005,51.99],[3.995,51.99]]],\
        [[[4.1,51.9],[4.2,51.9],[4.2,52.005],[4.1,52.005],[4.1,51.9]]]";
    folder.write(
        "city.geojson",
        &format!(r#"{{"type":"MultiPolygon","coordinates":[{districts}]}}"#),
    );
    let is_in_city = |[x, y]: [f64; 2], margin: f64| {
        let is_in_hole = (x - 4.0).abs() < 0.005 - margin && (y - 51.995).abs() < 0.005 - margin;
        x < 4.2 + margin && y < 52.005 + margin && !is_in_hole
    };
    let points = positions(&folder, "towns.csv");
    for flags in ["--min-weight 20", "--clip city.geojson", "--clip city.geojson --flip-y"] {
        folder.run(&format!(
            "clusters towns.csv --territories t.geojson --hot-spots h.geojson {flags}"
        ));
        let (territories, spots) = (features(&folder, "t.geojson"), features(&folder, "h.geojson"));
        assert!(territories.len() == 2 && spots.len() >= 4, "{flags}");
        for (properties, rings) in territories.iter().chain(&spots) {
            let inside = points.iter().filter(|&&point| holds(rings, point)).count();
            assert_eq!(properties["points_inside"], inside, "{flags}");
            assert!(
                !flags.contains("clip") || rings.concat().iter().all(|&at| is_in_city(at, 1e-7))
            );
        }
        let held: f64 = territories.iter().map(|it| number(&it.0["points_inside"])).sum();
        let in_city = points.iter().filter(|&&point| is_in_city(point, 0.0)).count();
        assert_eq!(held as usize, if flags.contains("clip") { in_city } else { 200 }, "{flags}");
    }
    let areas = |flags: &str| -> (Vec<f64>, String) {
        let (table, said) = folder.exits(0, &format!("clusters towns.csv {flags}"));
        (rows(&table).iter().map(|row| row[9].parse().unwrap()).collect(), said)
    };
    let (near, far) = (areas("--view 3.98,51.98,4.22,52.02"), areas("--view 2,51,6,53"));
    assert!(near.1.contains("cuts the territories of groups 1, 2") && !far.1.contains("cuts"));
    let clipped = areas("--view 2,51,6,53 --clip city.geojson").0;
    assert!(clipped.iter().zip(far.0).all(|(own, all)| *own < 0.8 * all));
    assert!(folder.exits(1, "clusters towns.csv --clip towns.csv").1.contains("towns.csv"));
    folder.exits(2, "clusters towns.csv --clip city.geojson --territories city.geojson");
}

#[test]
fn hot_spots_are_where_the_density_passes_their_level() {
    // An even disc of radius 10, with 2,000 points of weight 2, and a far sparser ground.
    let spiral = |count: u32, radius: f64| {
        (0..count).map(move |index| {
            let (away, angle) = (
                radius * (f64::from(index) / f64::from(count)).sqrt(),
                2.399_963 * f64::from(index),
            );
            format!("{},{},2\n", away * angle.cos(), away * angle.sin())
        })
    };
    let folder = Folder::new();
    folder.write(
        "disc.csv",
        &format!("x,y,weight\n{}", spiral(2000, 10.0).chain(spiral(100, 30.0)).collect::<String>()),
    );
    // Within the disc the density is 12.7.
    let (_, said) =
        folder.exits(0, "clusters disc.csv --hot-spots h.geojson --range 8,20 -o out.csv");
    assert!(said.contains("no coordinate system") && said.contains("--crs"));
    let spots = features(&folder, "h.geojson");
    let (lowest, rings) = &spots[0];
    assert!(lowest["level"] == 8.0 && rings.len() == 1 && spots[1].0["level"] != 8.0);
    assert!(rings[0].iter().all(|at| (9.0..11.0).contains(&at[0].hypot(at[1]))));
    assert_eq!(number(&lowest["weight_inside"]), 2.0 * number(&lowest["points_inside"]));
    assert!(spots.iter().all(|it| number(&it.0["level"]) < 15.0));
    let (_, said) =
        folder.exits(0, "clusters disc.csv --hot-spots h.geojson --crs EPSG:26910 -o out.csv");
    assert!(
        !said.contains("no coordinate system") && folder.read("h.geojson").contains("EPSG::26910")
    );
    assert!(
        folder
            .exits(2, "render disc.csv -o a.png --layer hot-spots --range 0,5")
            .1
            .contains("above 0")
    );
}

#[test]
fn a_lone_group_is_darkest_where_it_is_densest() {
    let folder = towns();
    folder.run("render towns.csv --where lon<4.1 --groups 1 --show none --size 100x100 --view 3.95,51.97,4.05,52.03 -o a.png");
    let decoder =
        png::Decoder::new(std::io::Cursor::new(std::fs::read(folder.path("a.png")).unwrap()));
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let channels = reader.next_frame(&mut bytes).unwrap().color_type.samples();
    let pixel = |x: usize, y: usize| [0, 1, 2].map(|it| bytes[(100 * y + x) * channels + it]);
    let [red, _, blue] = pixel(50, 50);
    assert!(
        pixel(2, 2).iter().all(|&level| level > 220) && red < 120 && blue > red + 80,
        "{:?}",
        pixel(50, 50)
    );
}

#[test]
fn a_plain_figure_has_the_users_words_and_none_of_the_algorithms() {
    let folder = towns();
    let flags =
        "--axes --legend --caption --size 120mmx80mm --engine paper --beta 0.4 --where month<7";
    folder.run(&format!("render towns.csv -o a.svg --plain --x-title East --y-title North --legend-title Towns {flags}"));
    let svg = folder.read("a.svg");
    let words = &svg[svg.find("<text").unwrap()..];
    assert!(
        ["East", "North", "Towns", "102 of 200 points, where month"]
            .iter()
            .all(|it| words.contains(it))
    );
    assert!(!["ontested", "luster", " cell", "engine", "ε"].iter().any(|it| words.contains(it)));
    assert!(!svg.contains("<image"));
    let size_of_east = |points: u32| {
        folder.run(&format!("render towns.csv -o a.svg --layer none --axes --x-title East --size 900x600 --text-size {points}"));
        let svg = folder.read("a.svg");
        let element = svg[..svg.find(">East<").unwrap()].rsplit_once("font-size=\"").unwrap().1;
        element.split('"').next().unwrap().parse::<f64>().unwrap()
    };
    assert_eq!([9, 18].map(size_of_east), [12.0, 24.0]);
    assert!(
        folder.exits(2, "render towns.csv -o a.svg --text-size 100").1.contains("from 4 to 72")
    );
}
