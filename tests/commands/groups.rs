use super::*;

/// `blobs.csv` has three round blobs of 120, 90 and 60 points, in that order, about these centres.
const CENTRES: [[f64; 2]; 3] = [[0.0, 0.0], [10.0, 1.0], [4.0, 9.0]];

fn blobs(east: impl Fn(f64) -> f64, header: &str) -> Folder {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut text = format!("{header}\n");
    for ([x, y], size) in CENTRES.into_iter().zip([120, 90, 60]) {
        for _ in 0..size {
            let mut offset = || (0..4).map(|_| random.f64() - 0.5).sum::<f64>();
            text += &format!("{},{}\n", east(x + offset()), y + offset());
        }
    }
    folder.write("blobs.csv", &text);
    folder
}

pub(super) type Ring = Vec<[f64; 2]>;

fn territories(folder: &Folder) -> Vec<(Value, Vec<Vec<Ring>>)> {
    let file: Value = serde_json::from_str(&folder.read("land.geojson")).unwrap();
    let feature = |feature: &Value| {
        (
            feature["properties"].clone(),
            serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap(),
        )
    };
    file["features"].as_array().unwrap().iter().map(feature).collect()
}

/// How many times a closed ring winds anticlockwise round a point.
pub(super) fn winding(ring: &Ring, [x, y]: [f64; 2]) -> i32 {
    assert!(ring.len() >= 4 && ring.first() == ring.last());
    let crossing = |side: &[[f64; 2]]| {
        let left = (side[1][0] - side[0][0]) * (y - side[0][1])
            - (x - side[0][0]) * (side[1][1] - side[0][1]);
        i32::from(side[0][1] <= y && side[1][1] > y && left > 0.0)
            - i32::from(side[0][1] > y && side[1][1] <= y && left < 0.0)
    };
    ring.windows(2).map(crossing).sum()
}

#[test]
fn groups_are_found_with_no_flags_and_are_the_same_in_any_view_model_or_epsilon() {
    let folder = blobs(|x| x, "x,y");
    let table = folder.run("clusters blobs.csv --labels labels.csv");
    assert_eq!(
        rows(&table).iter().map(|row| [row[0], row[1]]).collect::<Vec<_>>(),
        [["1", "120"], ["2", "90"], ["3", "60"]]
    );
    let labels = folder.read("labels.csv");
    for (index, row) in rows(&labels).iter().enumerate() {
        assert_eq!(row[4], ["1", "2", "3"][usize::from(index >= 120) + usize::from(index >= 210)]);
    }
    for flags in ["--view 0,0,1,1", "--model vector", "--epsilon 0.5", "--threads 1"] {
        folder.run(&format!("clusters blobs.csv --labels labels.csv {flags}"));
        assert_eq!(folder.read("labels.csv"), labels, "{flags}");
    }
}

#[test]
fn the_number_of_groups_is_obeyed_or_refused_and_none_is_under_the_least_weight() {
    let folder = blobs(|x| x, "x,y");
    for count in [1, 2, 7, 270] {
        assert_eq!(rows(&folder.run(&format!("clusters blobs.csv --groups {count}"))).len(), count);
    }
    let table = folder.run("clusters blobs.csv --min-weight 70");
    assert!(
        rows(&table).len() == 2
            && rows(&table).iter().all(|row| row[2].parse::<f64>().unwrap() >= 70.0)
    );
    for (call, cause) in [
        ("clusters blobs.csv --groups 0", "1 or more"),
        ("clusters blobs.csv --groups -2", "1 or more"),
        ("clusters blobs.csv --groups 271", "allow at most 270"),
        ("clusters points.csv --groups 5", "4 distinct positions"),
        ("clusters blobs.csv --groups 3 --min-weight 100", "weighing at least 100"),
        ("clusters blobs.csv --groups 3 --overlap 0.3", "--overlap"),
        ("clusters blobs.csv --territories a.json -o a.json", "a.json"),
        ("query blobs.csv --at points.csv --groups 271", "allow at most 270"),
        ("render blobs.csv -o a.png --groups 271", "allow at most 270"),
        ("cells blobs.csv -o a.csv --groups 271", "allow at most 270"),
    ] {
        let (_, message) = folder.exits(2, call);
        assert!(message.contains(cause), "{call}: {message}");
    }
}

#[test]
fn territories_do_not_overlap_and_agree_with_query_and_with_the_members() {
    let mut random = fastrand::Rng::with_seed(2);
    // The last straddles 180°.
    for (flags, shift) in
        [("", 0.0), ("--model nearest", 0.0), ("--groups 9", 0.0), ("--scale geographic", 176.0)]
    {
        let east = |x: f64| if x + shift > 180.0 { x + shift - 360.0 } else { x + shift };
        let folder = blobs(east, "x,y");
        let queries: Vec<[f64; 2]> = (0..1500)
            .map(|_| [east(12.0 * random.f64() - 1.0), 11.0 * random.f64() - 1.0])
            .collect();
        folder.write(
            "at.csv",
            &queries.iter().fold("x,y\n".to_owned(), |text, [x, y]| text + &format!("{x},{y}\n")),
        );
        folder.run(&format!(
            "clusters blobs.csv --territories land.geojson --labels labels.csv {flags}"
        ));
        let (land, labels) = (territories(&folder), folder.read("labels.csv"));
        let (labels, mut agreed, mut owned) = (rows(&labels), 0, 0);
        for (&query, answer) in
            queries.iter().zip(folder.json(&format!("query blobs.csv --at at.csv {flags}")))
        {
            let turns = |polygons: &Vec<Vec<Ring>>| {
                polygons.iter().flatten().map(|ring| winding(ring, query)).sum::<i32>()
            };
            assert!(land.iter().all(|(_, polygons)| turns(polygons) >= 0));
            assert!(land.iter().map(|(_, polygons)| turns(polygons)).sum::<i32>() <= 1);
            let holder = land.iter().find(|(_, polygons)| turns(polygons) == 1);
            agreed += usize::from(
                *holder.map_or(&Value::Null, |(properties, _)| &properties["group"])
                    == answer["group"],
            );
            owned += usize::from(holder.is_some());

            let members = answer["members"].as_array().unwrap();
            let has_most = |group: &usize| {
                let own = members
                    .iter()
                    .filter(|row| labels[number(row) as usize][4] == group.to_string());
                10 * own.count() >= 9 * members.len()
            };
            assert_eq!(answer["group"], Value::from((1..=land.len()).find(has_most)));
        }
        assert!(agreed >= 1485 && owned > 100, "{flags}: {agreed} agree, {owned} owned");
        assert!(
            land.iter()
                .flat_map(|(_, polygons)| polygons.concat().concat())
                .all(|[x, _]| x.abs() <= 180.0 + 1e-9)
        );
    }
}

#[test]
fn a_scenes_number_and_names_reach_every_output_as_text() {
    let folder = blobs(|x| x, "x,y");
    folder.run("points blobs.csv --groups 2 -o two.ron");
    assert_eq!(rows(&folder.run("clusters two.ron")).len(), 2);
    let named =
        folder.read("two.ron").replace("names: []", r#"names: [(point: 130, name: "=East <b>")]"#);
    folder.write("named.ron", &named.replace("count: 2", "count: 3"));
    folder.write("at.csv", "x,y\n10,1\n0,0\n5,-40\n");
    let answers = folder.json("query named.ron --at at.csv");
    let fields: Vec<String> =
        answers.iter().map(|a| format!("{} {}", a["group"], a["group_name"])).collect();
    assert_eq!(fields, [r#"2 "=East <b>""#, "1 null", "null null"]);
    let table = folder.run("clusters named.ron --territories land.geojson");
    assert!(table.contains("members,group_name\n") && rows(&table)[1][9] == "\"'=East <b>\"");
    assert_eq!(territories(&folder)[1].0["group_name"], "=East <b>");
    folder.run("render named.ron -o named.svg --size 500x400");
    assert!(folder.read("named.svg").contains(">=East &lt;b&gt;</text>"));
}

#[test]
fn cells_say_whose_territory_they_are_in_when_a_number_is_given() {
    let folder = blobs(|x| x, "x,y");
    let groups_in = |view: &str| {
        folder.run(&format!("cells blobs.csv -o cells.csv --epsilon 0.5 --groups 3 --view {view}"));
        let cells = folder.read("cells.csv");
        assert!(cells.lines().next().unwrap().ends_with(",depth,group"));
        rows(&cells).iter().map(|row| row[13].to_owned()).collect::<std::collections::BTreeSet<_>>()
    };
    assert!(groups_in("9.5,0.5,10.5,1.5").iter().eq(["2"]));
    assert!(groups_in("-2,-2,12,11").iter().eq(["", "1", "2", "3"]));
}

#[test]
fn groups_at_two_scales_are_both_named() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut rows = String::from("x,y\n");
    for address in 0..60 {
        let [x, y] = [20.0 * f64::from(address % 3) + random.f64(), random.f64()];
        for _ in 0..30 {
            rows += &format!("{},{}\n", x + 1e-4 * random.f64(), y + 1e-4 * random.f64());
        }
    }
    folder.write("towns.csv", &rows);
    let (table, notes) = folder.exits(0, "clusters towns.csv");
    assert!(table.lines().count() == 4 && notes.contains("--groups 60"), "{notes}");
    assert!(!folder.exits(0, "clusters towns.csv --groups 60").1.contains("two scales"));
}
