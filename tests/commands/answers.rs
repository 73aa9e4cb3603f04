use super::*;
use serde_json::json;
use std::f64::consts::PI;
use std::io::{Read, Write};
use std::process::Stdio;

#[test]
fn query_gives_a_line_for_each_place() {
    let folder = Folder::new();
    folder.write("at.csv", "x,y\n0.1,-1\n3,3\n1e6,0\n");
    let [near, on, far] = &folder.json("query points.csv --at at.csv")[..] else { panic!() };
    let fields: Vec<&String> = near.as_object().unwrap().keys().collect();
    assert_eq!(
        fields,
        [
            "at",
            "group",
            "group_name",
            "guarantee",
            "hole",
            "influence",
            "max",
            "members",
            "min",
            "type"
        ]
    );
    assert_eq!(
        (&near["members"], &near["type"], &near["hole"]),
        (&json!([0, 1]), &json!(1), &Value::Null)
    );
    assert!((number(&near["influence"]) - 2.0 / (PI * 1.22)).abs() < 1e-12);
    assert!(
        number(&near["min"][1]) <= -1.0
            && -1.0 < number(&near["max"][1])
            && number(&near["guarantee"]) >= 0.9
    );
    assert_eq!((&on["members"], &on["influence"]), (&json!([2, 3]), &Value::Null));
    assert_eq!(
        (&far["min"], &far["max"], &far["members"]),
        (&Value::Null, &Value::Null, &json!([0, 1, 2, 3, 4]))
    );
    assert!(number(&far["hole"]["max"][0]) > 3.0);
}

#[test]
fn stats_counts_the_whole_diagram_alike_on_any_threads() {
    let folder = Folder::new();
    let stats = &folder.json("stats points.csv --model vector --exponent 3")[0];
    assert_eq!(stats["points"], 5);
    assert_eq!(number(&stats["cells"]), number(&stats["type1"]) + number(&stats["type2"]));
    assert!((4.0..=15.0).contains(&number(&stats["clusters"])) && number(&stats["depth"]) > 4.0);
    assert_eq!(&folder.json("--threads 1 stats points.csv --model vector --exponent 3")[0], stats);
    assert!(
        number(
            &folder.json("stats points.csv --model vector --exponent 3 --epsilon 0.02")[0]["cells"]
        ) > number(&stats["cells"])
    );
}

#[test]
fn verify_passes_for_every_model_and_engine_in_the_plane_and_in_space() {
    let folder = Folder::new();
    folder.write("space.csv", "x,y,h\n0,0,0\n1,0,2\n0,3,1\n2,2,2\n");
    for input in ["points.csv", "space.csv --z h"] {
        for model in ["density", "vector", "nearest"] {
            for engine in ["certified", "paper"] {
                let report = &folder.json(&format!(
                    "verify {input} --model {model} --engine {engine} --samples 60"
                ))[0];
                assert!(
                    report["broken"] == 0
                        && number(&report["places"]) >= 60.0
                        && number(&report["worst"]) >= 0.9
                );
            }
        }
    }
}

#[test]
fn only_z_makes_a_file_three_dimensional() {
    let folder = Folder::new();
    folder.write("space.csv", "x,y,z\n0,0,0\n0,0,5\n");
    folder.write("at.csv", "x,y,z\n0,0,4\n");
    let answer = &folder.json("query space.csv --z z --at at.csv")[0];
    assert_eq!((&answer["members"], answer["min"].as_array().unwrap().len()), (&json!([1]), 3));
    assert!((number(&answer["influence"]) - 3.0 / (4.0 * PI)).abs() < 1e-12);
    assert_eq!(folder.json("query space.csv --at at.csv")[0]["members"], json!([0, 1]));
    assert!(number(&folder.json("stats space.csv --z z --epsilon 0.5")[0]["cells"]) > 8.0);
}

#[test]
fn beta_is_reported_with_the_epsilon_that_it_gives() {
    let folder = Folder::new();
    assert!(folder.exits(0, "stats points.csv --engine paper --beta 0.3").1.contains("gives no ε"));
    assert!(
        folder
            .exits(0, "verify points.csv --engine paper --beta 0.01 --samples 5")
            .1
            .contains("gives ε = 0.149")
    );
}

#[test]
fn weights_and_the_least_weight_decide_the_cluster() {
    let folder = Folder::new();
    folder.write("deaths.csv", "x,y,count\n0,0,1\n5,5,0\n2,0,20\n");
    folder.write("at.csv", "x,y\n0.1,0\n");
    let members = |flags: &str| {
        folder.json(&format!("query deaths.csv --at at.csv --weight count --epsilon 0.01 {flags}"))
            [0]["members"]
            .clone()
    };
    assert_eq!(
        [members(""), members("--min-weight 5"), members("--min-weight 50%")],
        [json!([0]), json!([0, 1]), json!([0, 1])]
    );
    assert!(folder.exits(0, "points deaths.csv --weight count").1.contains("skipped"));
}

#[test]
fn output_stays_in_the_users_coordinates_across_the_seam() {
    let folder = Folder::new();
    folder.write("pacific.csv", "lat,lon\n60,179.5\n60,-179.8\n61,170\n");
    folder.write("at.csv", "lon,lat\n-179.9,60\n");
    let answer = &folder.json("query pacific.csv --at at.csv")[0];
    assert!(
        number(&answer["min"][0]) <= -179.9
            && -179.9 <= number(&answer["max"][0])
            && number(&answer["max"][0]) < -179.0
    );
    let radius = 0.1 * 60.5f64.to_radians().cos();
    assert!((number(&answer["influence"]) * PI * radius * radius - 1.0).abs() < 1e-9);
    folder.run("cells pacific.csv -o cells.csv --epsilon 0.5");
    assert!(rows(&folder.read("cells.csv")).iter().all(|row| {
        [0, 2].iter().all(|&x| (165.0..=180.0).contains(&row[x].parse::<f64>().unwrap().abs()))
    }));
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut command = folder.command("points -");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let text: String = (0..100_000).map(|row| format!("{row}.5;7\n")).collect();
    child.stdin.take().unwrap().write_all(format!("x;y\n{text}").as_bytes()).unwrap();
    let mut start = [0; 19];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert_eq!(&start, b"x,y,weight\n0.5,7,1\n");
    let Output { status, stderr, .. } = child.wait_with_output().unwrap();
    assert!(status.success() && !String::from_utf8(stderr).unwrap().contains("error"));
}
