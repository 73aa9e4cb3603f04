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
        "towns.sqlite.gz",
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

#[test]
fn spatialites_compressed_squares_are_points_at_their_centres() {
    let loaded = load(file("squares.sqlite.gz"));
    let mut pairs = loaded.xy.as_flattened().iter().zip(TOWNS.as_flattened());
    assert!(loaded.xy.len() == 3 && pairs.all(|(a, b)| (a - b).abs() < 1e-6), "{:?}", loaded.xy);
}

#[test]
fn of_a_wide_file_only_the_needed_columns_are_read() {
    let (path, job) = (folder("files").join("wide.parquet"), Job::default());
    let read = |named: &[&str]| match open_with_columns(&path, None, named, &job).unwrap() {
        Input::Table(table) => table,
        Input::Scene(_) => panic!("a scene"),
    };
    let table = read(&["gene140"]);
    let loaded = table.points(&weighted_by("gene140"), &job).unwrap();
    assert_eq!((&loaded.xy[..3], loaded.weights.unwrap()[8999]), (&TOWNS[..], 140.5));
    for unread in ["gene141", "embedding.1"] {
        let error = table.points(&weighted_by(unread), &job).unwrap_err().to_string();
        assert!(error.contains(&format!("{unread}\" was left unread")), "{error}");
    }
}

#[test]
fn a_folder_of_parts_is_one_table_with_its_partitions_as_columns() {
    let (folder, job) = (tempfile::tempdir().unwrap(), Job::default());
    let put = |name: &str, bytes: Vec<u8>| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    };
    let refusal = || open(folder.path(), None, &job).unwrap_err().to_string();
    put("_SUCCESS", Vec::new());
    assert!(refusal().contains("is a folder with no Parquet files"));
    put("year=2023/part-0.parquet", file("snappy.parquet"));
    put("year=2024/part-0.parquet", file("gzip.parquet"));
    put("year=2024/.part-0.parquet.crc", b"crc".into());
    let Input::Table(table) = open(folder.path(), None, &job).unwrap() else { panic!("a scene") };
    let loaded = table.points(&weighted_by("year"), &job).unwrap();
    assert_eq!(loaded.xy, [TOWNS; 2].concat());
    assert_eq!(loaded.weights.unwrap(), [[2023.0; 3], [2024.0; 3]].concat());
    put("year=2025/part-0.parquet", file("geo-wkb.parquet"));
    assert!(refusal().contains("year=2025") && refusal().contains("other columns"));
}

#[test]
fn the_arrays_of_an_npz_that_are_no_points_are_passed_over() {
    let array = |shape: &str, values: &[f64]| {
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}\n");
        let data: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes(), &data].concat()
    };
    let archive = zipped(&[
        ("seed.npy", array("()", &[7.0])),
        ("size.npy", array("(3,)", &[0.5, 2.5, 1.5])),
        ("points.npy", file("rows.npy")),
        ("notes.npy", file("objects.npy")),
        ("score.npy", array("(3,)", &[4.0, 5.0, 6.5])),
    ]);
    let loaded = try_load(archive, &weighted_by("size")).unwrap();
    assert_eq!((&loaded.xy[..], loaded.weights.unwrap()), (&TOWNS[..], vec![0.5, 2.5, 1.5]));
    let values: Vec<f64> = (0..40).map(|at| f64::from(at).sin()).collect();
    let with_centres = [("centres.npy", file("rows.npy")), ("X.npy", array("(20, 2)", &values))];
    assert_eq!(load(zipped(&with_centres)).xy.as_flattened(), values);
}
