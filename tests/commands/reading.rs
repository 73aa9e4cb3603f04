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
    assert!(labels.starts_with("point,x,y,weight,group,label,row,id\n"), "{labels}");
    let tails: Vec<Vec<&str>> = rows(&labels).into_iter().map(|row| row[6..].into()).collect();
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
