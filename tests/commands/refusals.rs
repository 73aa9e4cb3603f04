use super::*;

#[test]
fn a_bad_call_exits_2_and_names_the_limit_or_the_fix() {
    let folder = Folder::new();
    for (line, expected) in [
        ("stats points.csv --epsilon 0.0009", "0.001 to 0.9"),
        ("stats points.csv --epsilon NaN", "0.001 to 0.9"),
        ("stats points.csv --exponent 8.01", "1 to 8"),
        ("stats points.csv --engine paper --beta 0.5", "below 0.5"),
        ("stats points.csv --beta 0.1", "only to the paper engine"),
        ("stats points.csv --model vector --min-weight 2", "only to the density model"),
        ("stats points.csv --min-weight -1", "0 or more"),
        ("stats points.csv --model gravity", "density, vector, nearest"),
        ("render points.csv -o a.png --size 10001x10000", "100 megapixels"),
        ("render points.csv -o a.png --size 0x5", "at least 1 pixel"),
        ("render points.csv -o a.png --size 40x40 --axes", "no room"),
        ("render points.csv -o a.jpg", ".png or .svg or .pdf"),
        ("render points.csv -o a.png --view 1,1,0,2", "X0 must be below X1"),
        ("render points.csv -o a.png --view 0,0,1", "four numbers"),
        ("query - --at -", "both be standard input"),
        ("stat", "neither a command nor a file"),
        ("rendr points.csv -o a.png", "`rendr` is neither"),
        ("points points.csv -o ./points.csv", "is the input"),
        ("clusters points.csv --labels points.csv", "is the input"),
        ("cells points.csv -o a.csv --clusters a.csv", "is another output"),
    ] {
        let (stdout, stderr) = folder.exits(2, line);
        assert!(stdout.is_empty() && stderr.contains(expected), "{line}: {stderr}");
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1, "nothing was written");
}

#[test]
fn bad_input_exits_1_and_names_the_cause_and_the_place() {
    let folder = Folder::new();
    folder.write("nan.csv", "x,y\n1,2\n3,NaN\n");
    folder.write("huge.csv", "x,y\n1,2\n1.1e100,0\n");
    folder.write("negative.csv", "x,y,weight\n1,2,1\n3,4,-1\n");
    folder.write("newer.ron", "Scene(version: 99, points: [])");
    for (line, expected) in [
        ("stats nan.csv", "line 3"),
        ("stats huge.csv", "1e100"),
        ("stats negative.csv", "line 3"),
        ("stats newer.ron", "newer.ron, line 1"),
        ("stats missing.csv", "missing.csv"),
        ("stats points.csv --x east", "east"),
        ("stats points.csv --min-weight 6", "exceeds the total weight of the points, 5"),
        ("stats points.csv --engine paper --epsilon 0.01", "about"),
        ("stats points.csv --max-cells 100", "--max-cells"),
        ("render points.csv -o nowhere/a.png", "there is no folder nowhere"),
    ] {
        let (stdout, stderr) = folder.exits(1, line);
        assert!(stdout.is_empty() && stderr.contains(expected), "{line}: {stderr}");
    }
}

#[test]
fn a_refused_export_leaves_the_old_file() {
    let folder = Folder::new();
    folder.write("cells.csv", "old");
    assert!(
        folder
            .exits(1, "cells points.csv -o cells.csv --max-cells 50")
            .1
            .contains("the limit is 50")
    );
    assert_eq!(folder.read("cells.csv"), "old");
}

#[test]
#[cfg(all(feature = "gui", target_os = "linux"))]
fn with_no_display_the_window_says_what_to_do() {
    let (_, stderr) = Folder::new().exits(1, "points.csv");
    assert!(stderr.contains("there is no display") && stderr.contains("civd render"));
}
