//! Sizes, depths and cancellation.

use super::workbooks::{ODS_ROWS, XLSX_ROWS, ods, xlsx};
use super::*;
use crate::limits::{MAX_FILE_BYTES, MAX_POINTS};

#[test]
fn the_limit_on_points_is_exact() {
    let with_rows = |count: usize| {
        let cells = r#"<table:table-cell office:value="1" table:number-columns-repeated="2"/>"#;
        ods(format!(
            r#"<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>"#
        ))
    };
    assert_eq!(try_table(with_rows(MAX_POINTS)).unwrap().len(), MAX_POINTS);
    for count in [MAX_POINTS + 1, usize::MAX] {
        assert_refused(with_rows(count), &["limit of 5,000,000 points"]);
    }
}

#[test]
fn a_large_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    let error = open(file.path(), None, &Job::default()).unwrap_err();
    assert!(error.to_string().contains("limit of 1 GiB"), "{error}");
}

#[test]
fn the_size_limit_holds_after_unpacking() {
    assert_refused(gzip(&vec![b' '; 1 << 20]).repeat(1025), &["limit of 1 GiB"]);

    let mut archive = zipped(&[("a.csv", CLEAN)]);
    let directory = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[directory + 24..][..4].copy_from_slice(&(2u32 << 30).to_le_bytes());
    assert_refused(archive, &["limit of 1 GiB"]);

    let repeated = ODS_ROWS
        .replace(r#"rows-repeated="2""#, r#"rows-repeated="1000000""#)
        .replace(r#"columns-repeated="2""#, r#"columns-repeated="4000""#);
    assert_refused(ods(repeated), &["limit of 1 GiB"]);
    assert_refused((0..4).fold(CLEAN.into(), |bytes: Vec<u8>, _| gzip(&bytes)), &["3 archives"]);
}

#[test]
fn far_columns_are_refused() {
    let limit = ["limit of 4,096 columns"];
    assert_refused(xlsx(XLSX_ROWS.replace("D1048576", "XFD1048576")), &limit);
    let wide = ODS_ROWS.replace(r#"columns-repeated="2""#, r#"columns-repeated="999999999""#);
    assert_refused(ods(wide), &limit);
    assert_refused(format!("1,2\n{}", "1,".repeat(5000)), &limit);
    assert_refused((0..5000).map(|key| format!("{{\"{key}\":1}}")).collect::<String>(), &limit);
}

#[test]
fn deep_json_is_refused() {
    for opening in ["[", "{\"a\":", "{\"features\":["] {
        assert_refused(opening.repeat(100_000), &["limit of 64 levels"]);
    }
}

#[test]
fn a_job_sees_progress_and_can_cancel() {
    let (job, cancelled) = (Job::default(), Job::default());
    cancelled.cancel();
    let forms = [CLEAN.into(), json::RECORDS.into(), gzip(b"1,2"), xlsx(XLSX_ROWS), ods(ODS_ROWS)];
    let files =
        ["one-layer.gpkg.gz", "zstd.parquet", "rows.npy", "towns.xls"].map(binary_formats::file);
    let others = [geometry::KML.into(), binary_formats::shapefile_part("shp")];
    for form in forms.into_iter().chain(files).chain(others) {
        assert!(try_input(form, None, &cancelled).unwrap_err().to_string().ends_with("cancelled"));
    }
    let mut grid = crate::table::TextGrid::default();
    grid.push("1").and_then(|()| grid.end_row(1)).unwrap();
    assert!(layout::find_tables(grid, crate::table::TableKind::Sheet, &cancelled).is_err());
    let table = try_table(CLEAN).unwrap();
    assert!(
        table
            .points(&Columns::default(), &cancelled)
            .unwrap_err()
            .to_string()
            .ends_with("cancelled")
    );
    std::thread::scope(|scope| {
        scope.spawn(|| table.points(&Columns::default(), &job).unwrap());
    });
    assert_eq!(job.progress(), 1.0);
}
