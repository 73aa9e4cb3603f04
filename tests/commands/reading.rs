//! The flags and notices of reading, and labels that join back to the input.

use super::*;

#[test]
fn table_picks_one_of_several() {
    let folder = Folder::new();
    folder.write("two.csv", "x,y\n1,2\n\nlat,lon\n3,4\n");
    let (first, notices) = folder.exits(0, "points two.csv");
    assert!(first.ends_with("\n1,2,1\n") && notices.contains("--table"), "{first}{notices}");
    assert!(folder.run("points two.csv --table 2").ends_with("\n4,3,1\n"));
    assert!(folder.exits(1, "points two.csv --table 3").1.contains("from 1 to 2"));
}

#[test]
fn degrees_under_other_names_get_advice_until_a_scale_is_chosen() {
    let folder = Folder::new();
    folder.write("docks.csv", "X,Y\n-0.10997,51.52916\n-0.19757,51.49961\n");
    assert!(folder.exits(0, "points docks.csv").1.contains("--scale geographic"));
    assert!(!folder.exits(0, "points docks.csv --scale none").1.contains("--scale"));
}

#[test]
fn labels_give_the_line_of_each_point_past_skipped_rows() {
    let folder = Folder::new();
    folder.write("gaps.csv", "id,x,y\n007,0,0\n008,NA,1\n009,3,3\n");
    folder.run("clusters gaps.csv --labels labels.csv");
    let labels = folder.read("labels.csv");
    assert!(labels.starts_with("point,x,y,weight,group,label,row,id,group_name\n"), "{labels}");
    let tails: Vec<Vec<&str>> = rows(&labels).into_iter().map(|row| row[6..8].into()).collect();
    assert_eq!(tails, [["2", "007"], ["4", "009"]]);
}

#[test]
fn a_database_that_lacks_its_last_bytes_is_refused() {
    let folder = Folder::new();
    let database = rusqlite::Connection::open(folder.path("whole.db")).unwrap();
    database.execute_batch("CREATE TABLE t (x, y); INSERT INTO t VALUES (0.1, 0.7)").unwrap();
    assert!(folder.run("points whole.db").ends_with("0.1,0.7,1\n"));
    let whole = std::fs::read(folder.path("whole.db")).unwrap();
    for missing in [1, 9, 4096] {
        std::fs::write(folder.path("cut.db"), &whole[..whole.len() - missing]).unwrap();
        assert!(folder.exits(1, "points cut.db").1.contains("cut short"), "{missing}");
    }
}

#[test]
fn noise_is_no_group_and_a_notice_counts_the_rows_in_none() {
    let folder = Folder::with_cases();
    folder.write("words.csv", "x,y,k\n0,0,a\n1,0,Unlabelled\n2,0,-1.0\n3,0,b\n");
    folder.write("signs.csv", "x,y,k\n0,0,-1\n1,0,1\n");
    for (call, count, notice) in [
        ("noise-label.csv --groups-from cluster", 3, Some("60 rows are in no group")),
        ("category-na.csv --groups-from continent", 2, Some("60 rows are in no group")),
        ("words.csv --groups-from k", 2, Some("2 rows are in no group")),
        ("signs.csv --groups-from k", 2, None),
    ] {
        let (table, notes) = folder.exits(0, &format!("clusters {call} --model nearest"));
        assert_eq!(rows(&table).len(), count, "{call}");
        assert!(notice.map_or(!notes.contains("no group"), |it| notes.contains(it)), "{notes}");
    }
}

#[test]
fn values_over_several_powers_of_ten_are_offered_the_log_scale() {
    let folder = Folder::with_cases();
    assert!(folder.exits(0, "points log-normal-channels.csv").1.contains("log scale"));
    // 40 is nearer to 10 by their difference, and to 100 by their ratio.
    folder.write("at.csv", "x,y\n40,1\n");
    for (first, scale, nearest) in [(1, "none", 1), (1, "log", 2), (-1, "log", 2)] {
        folder.write("a.csv", &format!("x,y\n{first},1\n10,1\n100,1\n"));
        let answer =
            &folder.json(&format!("query a.csv --at at.csv --model nearest --scale {scale}"))[0];
        assert_eq!(answer["members"][0], nearest);
        assert!(number(&answer["min"][0]) <= 40.0 && 40.0 <= number(&answer["max"][0]));
    }
    folder.run(
        "render log-normal-channels.csv --scale log --model nearest --axes --size 400x300 -o a.svg",
    );
    assert!([">100<", ">1000<"].iter().all(|tick| folder.read("a.svg").contains(tick)));
}

#[test]
fn flip_y_turns_the_picture_over_and_is_saved() {
    let folder = Folder::with_cases();
    folder.run("points image-y-down.csv --flip-y -o flipped.ron");
    let is_downward = |input: &str| {
        folder.run(&format!("render {input} --model nearest --axes --size 400x300 -o a.svg"));
        let svg = folder.read("a.svg");
        // The y axis is labelled last.
        let height = |label: &str| {
            let tag = svg[..svg.rfind(label).unwrap()].rsplit("<text").next().unwrap();
            tag.split(" y=\"").nth(1).unwrap().split('"').next().unwrap().parse::<f64>().unwrap()
        };
        height(">200<") < height(">600<")
    };
    assert_eq!(["image-y-down.csv", "flipped.ron"].map(is_downward), [false, true]);
}
