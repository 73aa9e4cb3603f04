use super::*;
use crate::geometry::{Bounds, signed_area};
use crate::render::{FigureFormat, Page, PageSize};
use crate::scene::{BackdropPaths, Crs};
use std::sync::Arc;

const SQUARE: &str = r#"{"type":"Feature","geometry":{"type":"GeometryCollection","geometries":[
    {"type":"MultiPolygon","coordinates":[[[[0,0],[0,4],[4,4],[4,0],[0,0]],[[1,1],[2,1],[2,2],[1,2],[1,1]]]]},
    {"type":"LineString","coordinates":[[0,0,7],[5,1,7]]},{"type":"Point","coordinates":[9,9]}]}}"#;
const JPEG: &[u8] = include_bytes!("../tests/files/red-blue.jpg");

/// Opens the first of some files, for these points.
fn open_for(points: &Dataset, files: &[(&str, &[u8])]) -> Result<Arc<BackdropContent>, String> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let opened =
        open_placed(&folder.path().join(files[0].0), Link::Backdrop, points, &Job::default());
    opened.map(|(content, _)| Arc::new(content)).map_err(|error| error.to_string())
}

fn open(files: &[(&str, &[u8])]) -> Result<Arc<BackdropContent>, String> {
    open_for(&Dataset::default(), files)
}

fn shapes(content: &BackdropContent) -> &BackdropPaths {
    let BackdropContent::Paths(shapes) = content else { panic!("an image") };
    shapes
}

fn polyline_shapefile() -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let line = shapefile::Polyline::new(vec![
        shapefile::Point::new(1.0, 2.0),
        shapefile::Point::new(3.0, 5.0),
    ]);
    shapefile::ShapeWriter::new(&mut bytes).write_shapes([&line]).unwrap();
    bytes.into_inner()
}

fn triangle_geopackage() -> Vec<u8> {
    let header =
        [b"GP\0\x01\0\0\0\0\x01".as_slice(), &[3u32, 1, 4].map(u32::to_le_bytes).concat()].concat();
    let blob =
        [header, [0.0, 0.0, 2.0, 0.0, 0.0, 2.0, 0.0, 0.0].map(f64::to_le_bytes).concat()].concat();
    let mut database = rusqlite::Connection::open_in_memory().unwrap();
    let tables = "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        INSERT INTO gpkg_spatial_ref_sys VALUES (1, 'EPSG', 27700, '');
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('parks', 'geom', 1);
        CREATE TABLE parks (geom); INSERT INTO parks VALUES (NULL)";
    database.execute_batch(tables).unwrap();
    database.execute("INSERT INTO parks VALUES (?1)", [blob]).unwrap();
    database.serialize(rusqlite::MAIN_DB).unwrap().to_vec()
}

#[test]
fn each_format_gives_its_lines_and_rings() {
    let geojson = open(&[("a.json", SQUARE.as_bytes())]).unwrap();
    assert_eq!(shapes(&geojson).lines, [[[0.0, 0.0], [5.0, 1.0]]]);
    assert!(shapes(&geojson).rings.iter().map(|ring| signed_area(ring)).eq([16.0, -1.0]));

    let streets = open(&[("a.shp", &polyline_shapefile()), ("a.prj", b"PROJCS[\"a\"]")]).unwrap();
    assert_eq!(shapes(&streets).lines, [[[1.0, 2.0], [3.0, 5.0]]]);
    assert_eq!(shapes(&streets).crs.as_ref().map(Crs::units), Some(crate::crs::Units::Planar));

    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("in/A.SHP", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut zip, &polyline_shapefile()).unwrap();
    let zipped = open(&[("a.zip", &zip.finish().unwrap().into_inner())]).unwrap();
    assert_eq!(shapes(&zipped).lines, shapes(&streets).lines);

    let parks = open(&[("a.gpkg", &triangle_geopackage())]).unwrap();
    assert_eq!(signed_area(&shapes(&parks).rings[0]), 2.0);
    assert_eq!(shapes(&parks).crs, Some(Crs("EPSG:27700".into())));
}

#[test]
fn a_geojson_backdrop_may_give_its_system_by_name_or_by_code() {
    for (crs, expected) in [
        (r#"{"type": "name", "properties": {"name": "EPSG:27700"}}"#, Some("EPSG:27700")),
        (r#"{"type": "EPSG", "properties": {"code": 27700}}"#, Some("EPSG:27700")),
        ("null", None),
    ] {
        let text =
            format!(r#"{{"type": "LineString", "crs": {crs}, "coordinates": [[0, 0], [1, 1]]}}"#);
        let line = open(&[("a.geojson", text.as_bytes())]).unwrap();
        assert_eq!(shapes(&line).crs, expected.map(|name| Crs(name.into())));
    }
}

#[test]
fn an_image_is_placed_by_its_world_file_or_else_in_pixels() {
    let bare = open(&[("a.jpg", JPEG)]).unwrap();
    assert!(bare.has_y_downward() && bare.bounds() == Bounds::new([0.0; 2], [16.0, 8.0]));
    let placed =
        open(&[("a.jpg", JPEG), ("a.jgw", b"2\r\n0\r\n0\r\n-2,0\r\n101\r\n49\r\n")]).unwrap();
    assert!(
        !placed.has_y_downward() && placed.bounds() == Bounds::new([100.0, 34.0], [132.0, 50.0])
    );
    let BackdropContent::Image(image) = &*placed else { panic!("no image") };
    assert_eq!(image.pixel_from_user([131.0, 35.0]), [15.5, 7.5]);
    assert!(image.pixels[0][0] > 240 && image.pixels[15][2] > 240);
}

#[test]
fn other_coordinates_are_refused_with_the_cause() {
    let at = |xy: [f64; 2], crs: Option<&str>, geographic: bool| Dataset {
        crs: crs.map(|crs| Crs(crs.into())),
        geographic,
        ..Dataset::plain(vec![xy])
    };
    let (square, parks) = (("a.json", SQUARE.as_bytes()), ("a.gpkg", &triangle_geopackage()[..]));
    for (points, file, cause) in [
        (at([490_000.0, 5e6], None, false), square, "but the points span x 490000"),
        (at([1.0, 1.0], None, true), parks, "but the points span x 1"),
        (
            at([1.0, 1.0], Some(r#"PROJCS["Odd"]"#), false),
            parks,
            "EPSG:27700, and the points are in Odd",
        ),
        (at([1.0, 1.0], None, true), ("a.jpg", JPEG), "world file"),
    ] {
        let message = open_for(&points, &[file]).unwrap_err();
        assert!(message.contains(file.0) && message.contains(cause), "{message}");
    }
    assert!(
        open_for(
            &at([358.0, 1.0], None, true),
            &[("a.json", SQUARE.replace("[0,", "[-3,").as_bytes())]
        )
        .is_ok()
    );
}

#[test]
fn damage_is_refused_and_never_panics() {
    for (files, cause) in [
        (
            vec![("a.json", SQUARE.replace("[5,1,7]", "[5]").as_bytes())],
            "feature 1: a position is not two numbers",
        ),
        (vec![("a.json", br#"{"type":"Point","coordinates":[1,2]}"#)], "no lines or polygons"),
        (vec![("a.csv", b"x,y\n1,2")], "must be GeoJSON"),
        (vec![("a.jpg", JPEG), ("a.wld", b"1 0 0 0 5 5")], "world file (.wld)"),
    ] {
        let message = open(&files).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    let (mut png, mut random) = (Vec::new(), fastrand::Rng::with_seed(1));
    let page = Page::of_marks(PageSize::of_pixels([5, 3]), "", Some([9, 9, 9, 255]), vec![]);
    page.write(FigureFormat::Png, &mut png).unwrap();
    for whole in [SQUARE.into(), png, JPEG.into(), polyline_shapefile(), triangle_geopackage()] {
        assert!(
            open(&[("a", &whole)]).is_ok() && open(&[("a", &whole[..whole.len() / 2])]).is_err()
        );
        for _ in 0..150 {
            let mut bytes = whole.clone();
            bytes[random.usize(..whole.len())] = random.u8(..);
            let _ = open(&[("a", &bytes)]);
        }
    }
}

#[test]
fn each_decoder_stops_for_a_cancelled_job() {
    let (job, mut png) = (Job::default(), Vec::new());
    job.cancel();
    let page = Page::of_marks(PageSize::of_pixels([5, 3]), "", Some([9, 9, 9, 255]), vec![]);
    page.write(FigureFormat::Png, &mut png).unwrap();
    assert!(image::png(&png, &|_| Ok(None), &job).is_err());
    assert!(image::jpeg(JPEG, &|_| Ok(None), &job).is_err());
    let line = br#"{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}"#;
    assert!(matches!(super::shapes::geojson(line, &job), Err(Problem::Cancelled(_))));
}

#[test]
fn a_world_is_bent_and_cut_to_fit_the_points_system() {
    // Pacific Mercator, whose edge is at 30°W.
    let points = Dataset { crs: Some(Crs::from_epsg(3832)), ..Dataset::plain(vec![[0.0, 1e6]]) };
    let ring = |west: i32, east: i32| {
        format!("[[[{west},0],[{east},0],[{east},20],[{west},20],[{west},0]]]")
    };
    let text = format!(
        r#"{{"type":"MultiPolygon","coordinates":[{},{}]}}"#,
        ring(140, 160),
        ring(-41, -20)
    );
    let moved = open_for(&points, &[("a.json", text.as_bytes())]).unwrap();
    let BackdropPaths { rings, lines, .. } = shapes(&moved);
    assert_eq!((rings.len(), lines.len()), (1, 3));
    // By pyproj.
    let corner = Bounds::of(rings[0].iter().copied()).max;
    assert!(crate::geometry::distance(corner, [1_113_194.908, 2_258_423.649]) < 0.01, "{corner:?}");
    assert!(lines.iter().all(|line| Bounds::of(line.iter().copied()).extent()[0] < 2e6));
}

#[test]
fn an_image_in_another_system_is_moved_and_other_formats_give_their_lines() {
    let points = Dataset { crs: Some(Crs::from_epsg(3857)), ..Dataset::plain(vec![[1.2e6, 6e6]]) };
    let files = [("a.jpg", JPEG), ("a.jgw", b"0.1 0 0 -0.1 10.05 47.95"), ("a.prj", b"EPSG:4326")];
    let moved = open_for(&points, &files).unwrap();
    let BackdropContent::Image(image) = &*moved else { panic!("no image") };
    assert!(
        crate::geometry::distance(image.user_from_pixel([0.0; 2]), [1_113_194.9, 6_106_854.8])
            < 1.0
    );
    assert!(image.pixels[0][0] > 240 && image.pixels[15][2] > 240);

    let kml = "<kml><Placemark><LineString><coordinates>1,2,0 3,5</coordinates></LineString></Placemark></kml>";
    for text in [kml, "id,wkt\n1,\"LINESTRING (1 2, 3 5)\"\n"] {
        assert_eq!(
            shapes(&open(&[("a", text.as_bytes())]).unwrap()).lines,
            [[[1.0, 2.0], [3.0, 5.0]]]
        );
    }
}

#[test]
fn a_deleted_feature_is_not_drawn() {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/deleted-feature-backdrop.shp");
    let (content, _) =
        open_placed(&path, Link::Backdrop, &Dataset::default(), &Job::default()).unwrap();
    assert_eq!(shapes(&content).rings.len(), 2);
}
