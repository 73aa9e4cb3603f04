//! Rows that are no real positions, and points far from the rest.

use super::*;

/// Twelve points round a centre, under a header and above further rows.
fn near([x, y]: [f64; 2], header: &str, more: &str) -> Loaded {
    let row =
        |at: u32| format!("{},{}\n", x + f64::from(at % 4) * 0.125, y + f64::from(at % 5) * 0.125);
    load(format!("{header}\n{}{more}", (0..12).map(row).collect::<String>()))
}

#[test]
fn a_few_impossible_degrees_are_skipped_and_many_mean_a_plane() {
    let few = near([11.0, 47.0], "lon,lat", "11,470\n-9999,47\n");
    assert_eq!((few.xy.len(), few.geographic), (12, true));
    assert_notice(&few, "impossible longitude or latitude (line 14)");
    assert_notice(&few, "such as -999 (line 15)");
    assert_eq!(few.skipped.iter().map(|row| row.index).collect::<Vec<_>>(), [12, 13]);
    let swapped = near([37.0, -122.0], "lon,lat", "");
    assert_eq!((swapped.xy.len(), swapped.geographic), (12, false));
    assert_notice(&swapped, "may be swapped");
    assert_eq!(load(format!("lon,lat\n{}5e5,4e6\n", "0,0\n".repeat(30))).xy.len(), 31);
}

#[test]
fn a_code_for_no_data_is_a_coordinate_where_others_are_near() {
    assert_eq!(near([5.0, 5.0], "x,y", "-999,5\n5,-999.9\n").xy.len(), 12);
    assert_eq!(near([-998.9, 5.0], "x,y", "-999,5\n").xy.len(), 13);
    assert_eq!(load("x,y\n-999,0\n0,0\n1,1\n").xy.len(), 3);
}

#[test]
fn strays_are_kept_and_only_true_ones_are_counted() {
    assert_eq!(near([500.0, 500.0], "x,y", "0,0\n9000,1\n0,0\n").strays, [12, 13, 14]);
    assert!(near([0.25, 0.25], "x,y", "0,0\n2,2\n").strays.is_empty());
    assert!(near([179.5, -17.0], "lon,lat", "-179.9,-17\n").strays.is_empty());
}

#[test]
fn very_few_points_are_strays_once_they_would_double_the_view() {
    let strays = |header: &str, [west, width]: [f64; 2], more: &str| {
        let row = |at: u32| {
            format!("{},{}\n", west + width * f64::from(at % 40) / 40.0, f64::from(at / 40) / 5.0)
        };
        load(format!("{header}\n{}{more}", (0..1000).map(row).collect::<String>())).strays
    };
    assert_eq!(strays("x,y", [1.0, 10.0], "5,30\n19,2\n"), [1000]);
    assert!(strays("x,y", [1.0, 10.0], &"5,30\n".repeat(10)).is_empty());
    assert!(strays("lon,lat", [170.0, 10.0], "-178,2\n").is_empty());
    // These span over half the globe, so the last point is drawn on the map's other side.
    assert_eq!(strays("lon,lat", [-170.0, 105.0], "100,2\n"), [1000]);
}
