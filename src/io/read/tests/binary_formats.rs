//! Shapefiles, GeoPackage, Parquet, NumPy and xls, as `files/make.py` has other programs write them.

use super::*;

pub(super) const TOWNS: [[f64; 2]; 3] =
    [[8.5417, 47.3769], [-46.6333, -23.5505], [6.0241, 47.2378]];

pub(super) fn file(name: &str) -> Vec<u8> {
    std::fs::read(folder("files").join(name)).unwrap()
}

/// The `towns` shapefile's part with this extension.
pub(super) fn shapefile_part(extension: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file("shapefiles.zip"))).unwrap();
    let mut bytes = Vec::new();
    std::io::copy(&mut archive.by_name(&format!("map/towns.{extension}")).unwrap(), &mut bytes)
        .unwrap();
    bytes
}

/// Opens a loose shapefile made of these parts.
fn loose(parts: &[(&str, Vec<u8>)]) -> Result<Loaded, ReadError> {
    let (folder, job) = (tempfile::tempdir().unwrap(), Job::default());
    let path = |extension: &str| folder.path().join(format!("towns.{extension}"));
    parts.iter().for_each(|(extension, bytes)| std::fs::write(path(extension), bytes).unwrap());
    let Input::Table(table) = open(&path(parts[0].0), None, &job)? else { panic!("a scene") };
    table.points(&Columns::default(), &job)
}

#[test]
fn every_format_gives_the_same_towns() {
    let names = [
        "shapefiles.zip",
        "one-layer.gpkg.gz",
        "snappy.parquet",
        "gzip.parquet",
        "lz4.parquet",
        "zstd.parquet",
        "zstd-v2.parquet",
        "geo-wkb.parquet",
        "geo-native.parquet",
        "records.npy",
        "towns.xls",
    ];
    for name in names {
        let loaded = try_load(file(name), &weighted_by("people")).unwrap();
        assert_eq!(loaded.xy, TOWNS, "{name}");
        assert_eq!(loaded.labels.unwrap(), ["Zürich", "São Paulo", "Besançon"], "{name}");
        assert_eq!(loaded.weights.unwrap(), [4.0, 120.0, 1.0], "{name}");
        assert_eq!(loaded.geographic, name != "geo-native.parquet", "{name}");
    }
}

#[test]
fn a_shapefile_takes_what_lies_beside_it() {
    let part = |extension| (extension, shapefile_part(extension));
    let whole =
        loose(&[part("shp"), part("shx"), ("DBF", shapefile_part("dbf")), part("prj")]).unwrap();
    assert_eq!((&whole.xy[..], &whole.labels.unwrap()[1][..]), (&TOWNS[..], "São Paulo"));
    assert!(whole.geographic && whole.crs.unwrap().0.starts_with("GEOGCS["));

    let projected = loose(&[part("shp"), ("prj", b"PROJCS[\"a\",GEOGCS[\"b\"]]".into())]).unwrap();
    assert_eq!((projected.geographic, &projected.xy[..]), (false, &TOWNS[..]));
    assert_notice(&projected, "no .dbf");
    assert_notice(&loose(&[part("shp")]).unwrap(), "taken as longitude and latitude");
    for other in ["shx", "prj", "dbf"] {
        let error = loose(&[part(other), part("shp")]).unwrap_err().to_string();
        assert!(error.contains("the .shp"), "{error}");
    }
}

#[test]
fn a_shapefile_stays_in_step_with_its_table() {
    let with_table = |table: Vec<u8>| loose(&[("shp", shapefile_part("shp")), ("dbf", table)]);
    let mut table = shapefile_part("dbf");
    let first_record = usize::from(u16::from_le_bytes([table[8], table[9]]));
    table[first_record] = b'*';
    let loaded = with_table(table.clone()).unwrap();
    assert_notice(&loaded, "1 row marked as deleted (feature 1)");
    assert_eq!((&loaded.xy[..], &loaded.labels.unwrap()[0][..]), (&TOWNS[1..], "São Paulo"));
    table[4] = 2;
    assert!(with_table(table).unwrap_err().to_string().contains("3 shapes, but its .dbf has 2"));
}

#[test]
fn layers_are_picked_by_name_or_number() {
    let two = file("two-layers.gpkg.gz");
    assert_refused(&two, &["2 layers with points", "\"towns\", \"site plan\"", "--table"]);
    assert_eq!(load_from(&two, "TOWNS").unwrap().xy, TOWNS);
    for name in ["site plan", "3"] {
        let plan = load_from(&two, name).unwrap();
        assert_eq!((&plan.xy[..], plan.geographic), (&TOWNS[..], false));
        assert_notice(&plan, "missing coordinate (features 2, 3)");
    }
    assert_says(load_from(&two, "roads"), &["no points, only shapes", "LineString"]);
    assert_says(load_from(&two, "rivers"), &["no layer \"rivers\"", "\"roads\""]);
    assert_says(load_from(file("shapefiles.zip"), "roads"), &["map/roads.shp", "LineString"]);
    assert_says(load_from(file("snappy.parquet"), "a"), &["only one table"]);
}

#[test]
fn parquet_values_become_the_text_that_they_stand_for() {
    let table = try_table(file("zstd.parquet")).unwrap();
    assert_eq!(table.titles()[4..9], ["day", "time", "price", "tags.1", "tags.2"]);
    assert_eq!(table.cells(0)[4..9], ["2024-02-29", "2024-02-29 13:05:00", "-0.05", "a", "b"]);
    assert_eq!(table.cells(1)[4..9], [""; 5]);
    assert_refused(file("brotli.parquet"), &["Brotli", "Snappy"]);
    assert_refused(file("too-many-rows.parquet"), &["limit of 5,000,000 points"]);
}

#[test]
fn arrays_are_read_in_any_order_and_type() {
    for name in ["rows.npy", "fortran-big-endian.npy", "arrays.npz"] {
        assert_eq!(
            load_from(file(name), "points")
                .or(try_load(file(name), &Columns::default()))
                .unwrap()
                .xy,
            TOWNS
        );
    }
    assert_eq!(load(file("contour.npy")).xy, [[-3.0, 4.0], [5.0, -6.0]]);
    assert_eq!(load(file("axes.npy")).xy[3], [1.5, 4.5]);
    assert_refused(file("objects.npy"), &["pickled"]);
    let with_shape = |shape: &str| {
        let mut bytes = file("rows.npy");
        let start = bytes.windows(6).position(|bytes| bytes == b"(3, 2)").unwrap();
        let header = format!("{shape}}}");
        bytes[start..start + 30].copy_from_slice(format!("{header:30}").as_bytes());
        bytes
    };
    assert_refused(with_shape("(6,)"), &["shape [6]"]);
    assert_refused(with_shape("(9, 2)"), &["cut short"]);
    assert_refused(with_shape("(99999999999, 2)"), &["limit of 5,000,000 points"]);
    assert_refused(with_shape("(9, 99999)"), &["limit of 4,096 columns"]);
}

#[test]
fn a_file_that_is_cut_short_is_called_so() {
    let mut database = Vec::new();
    let packed = file("one-layer.gpkg.gz");
    std::io::copy(&mut flate2::read::GzDecoder::new(&packed[..]), &mut database).unwrap();
    let names = ["shapefiles.zip", "zstd.parquet", "rows.npy", "towns.xls"];
    for bytes in names.map(file).into_iter().chain([database, shapefile_part("shp")]) {
        assert_refused(&bytes[..bytes.len() * 3 / 5], &["damaged or cut short"]);
        let whole = load(&bytes).xy;
        for missing in 1..40 {
            let cut = try_load(&bytes[..bytes.len() - missing], &Columns::default());
            assert!(cut.ok().is_none_or(|cut| cut.xy == whole), "{missing} of {}", bytes.len());
        }
    }
}
