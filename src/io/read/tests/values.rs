//! Numbers, gaps, weights and rows that do not fit.

use super::*;

#[test]
fn written_points_read_back_bit_for_bit() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut number = |index: usize| match index % 3 {
        0 => f64::from(random.i32(-999_999..999_999)) / 1000.0,
        _ => (random.f64() - 0.5) * 10f64.powi(random.i32(-320..100)),
    };
    let rows: Vec<[f64; 3]> = (0..3000).map(|index| [(); 3].map(|()| number(index))).collect();
    let lines: String = rows.iter().map(|[x, y, z]| format!("{x},{y:?},{z:e},1.125\n")).collect();
    let columns = Columns { z: Some("z".into()), ..Columns::default() };
    let loaded = try_load(format!("x,y,z,weight\n{lines}"), &columns).unwrap();
    assert_eq!(loaded.weights.unwrap(), vec![1.125; rows.len()]);
    for ((row, [x, y]), z) in rows.iter().zip(loaded.xy).zip(loaded.z.unwrap()) {
        assert_eq!(row.map(f64::to_bits), [x, y, z].map(f64::to_bits));
    }
}

#[test]
fn rows_with_a_gap_are_skipped_and_counted_by_line() {
    let loaded = load("x,y,name\r\n1,2,\"two\r\nlines\"\r\n\r\nNA,3,a\r\n4,,b\r\n,,\r\n5,6,c\r\n");
    assert_eq!(loaded.xy, [[1.0, 2.0], [5.0, 6.0]]);
    assert_notice(&loaded, "3 rows with a missing coordinate (lines 5, 6, 7)");
    assert_eq!(loaded.labels.unwrap(), ["two lines", "c"]);
    assert_notice(&load("NA,NA\n1,\n3,4\n"), "2 rows with a missing coordinate (lines 1, 2)");
    assert_notice(&load("a,b\n,\n3,4\n"), "1 row with a missing coordinate (line 2)");
}

#[test]
fn a_bad_coordinate_is_an_error_on_any_line() {
    for bad in ["inf", "-Infinity", "1e999", "1.1e100", "abc", "#DIV/0!", "1.2.3"] {
        assert_refused(format!("x,y\n1,2\n{bad},3\n"), &["line 3", bad, "\"x\""]);
        assert_refused(format!("{bad},3\n1,2\n4,5\n"), &["line 1", bad]);
    }
    for both in ["-inf", "-1.7976931348623157e308", "3.4028235e+38"] {
        assert_notice(&load(format!("x,y\n1,2\n{both},{both}\n3,4\n")), "at infinity");
    }
    assert_notice(&load("nan,3\n1,2\n4,5\n"), "missing coordinate (line 1)");
    assert_refused("x,y\n1,2\nnan,3\n", &["line 3", "nan", "\"x\""]);
    assert_refused("x,y\nNaN,NaN\n", &["line 2", "NaN"]);
    assert_refused("x,y\nfoo,bar\n1,2\n", &["line 2", "foo"]);
    assert_refused("x,y\n1,\u{1b}[31m\n", &["\\u{1b}[31m"]);
    assert_eq!(load("x,y\n1e100,-1e100\n").xy, [[1e100, -1e100]]);
}

#[test]
fn an_ambiguous_number_follows_its_column_or_is_refused() {
    assert_eq!(load("x\ty\n1,234\t1\n2,5\t2\n").xy[0], [1.234, 1.0]);
    assert_eq!(load("x\ty\n1,234\t1,5\n").xy, [[1.234, 1.5]]);
    assert_eq!(load("x,y\n1.234,5.678\n").xy, [[1.234, 5.678]]);
    assert_notice(&load("x\ty\n1,234\t1\n2.5\t2\n"), "\"1,234\" were read as 1234");
    assert_notice(&load("x;y\n1.234;1,5\n"), "\"1.234\" were read as 1234");
    assert_notice(&load("x;y\n1,234;1\n"), "\"1,234\" were read as 1.234");
    assert_refused("x\ty\n1,234\t1\n", &["line 2", "1.234 or 1234"]);
    assert_refused("x;y\n1.5;1\n2,5;2\n", &["line 3", "decimal mark"]);
}

#[test]
fn shifted_cells_are_refused() {
    assert_refused("x,y\n1,5,2,5\n", &["line 2", "4 values for 2 columns"]);
    assert_refused("1.5,2.5\n3.5,4.5\n1,5,2,5\n", &["line 3", "4 values"]);
    assert_refused("x y size\n1 2 3\n4 5\n", &["line 3", "2 values for 3 columns"]);
    assert_refused("x,y,name\n1,2,\"a\n3,4,b\n", &["line 2", "quote"]);
    assert_refused("x,y,name\n1,2,\"a\n3,4,\"b\"\n", &["line 2", "quote"]);
}

#[test]
fn weights_are_positive_and_within_the_limits() {
    let loaded = load("x,y,Weight\n1,2,0.5\n3,4,0\n5,6,\n7,8,1e50\n");
    assert_eq!(loaded.xy, [[1.0, 2.0], [7.0, 8.0]]);
    assert_notice(&loaded, "1 row of weight zero (line 3)");
    assert_notice(&loaded, "1 row with a missing weight (line 4)");
    assert_eq!(loaded.weights.unwrap(), [0.5, 1e50]);
    for (bad, cause) in
        [("-1", "negative"), ("1e51", "limit"), ("1e-51", "limit"), ("NaN", "finite")]
    {
        let text = format!("x,y,weight\n1,2,{bad}\n");
        assert_refused(&text, &["line 2", bad, cause]);
        assert_eq!(try_load(&text, &weighted_by("none")).unwrap().weights, None);
    }
}

#[test]
fn no_rows_are_an_error_unless_they_are_meant() {
    let job = Job::default();
    assert_refused("", &["empty"]);
    assert_refused(" \n# nothing\n", &["empty"]);
    assert_refused("x,y\n", &["header but no rows"]);
    assert_refused("x,y\nNA,1\n", &["no usable points", "line 2"]);
    assert!(load("x,y,weight\n").xy.is_empty());
    assert!(load("x,y,z,weight\n").xy.is_empty());
    for text in ["", "x,y\n"] {
        assert_eq!(try_table(text).unwrap().query_points(true, &job).unwrap().z, Some(vec![]));
        let pasted = from_text("pasted", text).unwrap();
        assert!(pasted.points(&Columns::default(), &job).unwrap().xy.is_empty());
    }
}

#[test]
fn query_points_match_rows_one_for_one() {
    let places =
        |text: &str, three_d| try_table(text).unwrap().query_points(three_d, &Job::default());
    let flat = places("x,y,weight\n1,2,0\n3,4,-1\n", false).unwrap();
    assert_eq!((flat.xy.len(), flat.weights), (2, None));
    assert_eq!(places("0,0,5\n1,1,6\n2,2,7\n", true).unwrap().z.unwrap(), [5.0, 6.0, 7.0]);
    assert_eq!(places("z,size,y,x\n1,9,2,3\n", true).unwrap().z.unwrap(), [1.0]);
    assert_says(places("x,y\n1,2\n3,\n", false), &["line 3", "missing"]);
    assert_says(places("x,y\n1,2\n,\n3,4\n", false), &["line 3", "missing"]);
    assert_says(places("x,y,weight\n1,2,3\n", true), &["three columns"]);
}
