//! Positions in one cell, angles, KML and GPX.

use super::binary_formats::TOWNS;
use super::*;

pub(super) const KML: &str = r#"<?xml version="1.0"?><!-- towns -->
    <k:kml xmlns:k="http://www.opengis.net/kml/2.2"><k:Folder><k:name>Big</k:name>
    <k:Placemark><k:name>A &amp; <![CDATA[<B>]]></k:name><k:LookAt><k:longitude>1</k:longitude></k:LookAt>
      <k:ExtendedData><k:Data name="people"><k:value>4</k:value></k:Data></k:ExtendedData>
      <k:MultiGeometry><k:Point><k:coordinates> 8.5417, 47.3769,0 </k:coordinates></k:Point>
      <k:Point><k:coordinates>-46.6333,-23.5505</k:coordinates></k:Point></k:MultiGeometry></k:Placemark>
    <k:Placemark><k:LineString><k:coordinates>1,2 3,4</k:coordinates></k:LineString></k:Placemark></k:Folder>
    <k:Placemark><k:ExtendedData><k:SchemaData><k:SimpleData name="people">1</k:SimpleData></k:SchemaData>
      </k:ExtendedData><k:Point><k:coordinates>6.0241,47.2378</k:coordinates></k:Point></k:Placemark></k:kml>"#;
pub(super) const GPX: &str = r#"<gpx><metadata><name>Trip</name></metadata>
    <wpt lon="1.5" lat="2.5"><name>Start</name></wpt><trk><name>Day</name><trkseg>
    <trkpt lat="47.3769" lon="8.5417"><ele>408</ele><extensions><a:hr>90</a:hr></extensions></trkpt>
    <trkpt lat="-23.5505" lon="-46.6333"/><trkpt lat="47.2378" lon="6.0241"/></trkseg></trk></gpx>"#;

/// The towns as a table, in which `spell` writes each position.
pub(super) fn towns(header: &str, spell: impl Fn(f64, f64) -> String) -> String {
    let row = |([x, y], id): ([f64; 2], u32)| format!("{id}7,{}.5,{}\n", 9 - id * id, spell(x, y));
    let header = if header.is_empty() { String::new() } else { format!("year,size,{header}\n") };
    header + &TOWNS.into_iter().zip(1..).map(row).collect::<String>()
}

pub(super) fn hexadecimal(x: f64, y: f64) -> String {
    format!("0020000001000010E6{:016X}{:016X}", x.to_bits(), y.to_bits())
}

/// Degrees, minutes and seconds with these marks after them.
fn sexagesimal(angle: f64, [a, b, c]: [&str; 3]) -> String {
    let hundredths = (angle.abs() * 360_000.0).round() as u64;
    let (degrees, minutes) = (hundredths / 360_000, hundredths / 6000 % 60);
    format!("{degrees:02}{a}{minutes:02}{b}{:05.2}{c}", (hundredths % 6000) as f64 / 100.0)
}

fn letter(angle: f64, [positive, negative]: [char; 2]) -> char {
    if angle < 0.0 { negative } else { positive }
}

#[test]
fn a_position_in_one_cell_is_found_with_or_without_a_header() {
    let spellings: [fn(f64, f64) -> String; 9] = [
        |x, y| format!("POINT ({x} {y})"),
        |x, y| format!("point z({x} {y} 3)"),
        |x, y| format!("POINT({x} {y} 3)"),
        |x, y| format!("SRID=4326;MULTIPOINT (({x} {y}))"),
        |x, y| format!("\"{{'type': 'Point', 'coordinates': ({x}, {y})}}\""),
        |x, y| format!("\"{{\"\"lat\"\": {y}, \"\"lng\"\": {x}}}\""),
        hexadecimal,
        |x, y| {
            format!("{}° {} {}° {}", y.abs(), letter(y, ['N', 'S']), x.abs(), letter(x, ['E', 'W']))
        },
        |x, y| {
            let [east, north] = [x, y].map(|angle| sexagesimal(angle, ["°", "′", "″"]));
            format!("\"{east}{}, {north}{}\"", letter(x, ['E', 'W']), letter(y, ['N', 'S']))
        },
    ];
    for text in spellings.iter().flat_map(|spell| ["", "where"].map(|header| towns(header, spell)))
    {
        let loaded = load(&text);
        assert_near(&loaded.xy, &TOWNS, &text);
        assert!(loaded.geographic, "{text}");
    }
    let alone: String = TOWNS.map(|[x, y]| format!("POINT ({x} {y})\n")).concat();
    assert_eq!([load(&alone).xy, load(format!("wkt\n{alone}")).xy], [TOWNS; 2]);
}

#[test]
fn a_pair_is_ordered_by_its_name_its_values_or_its_brackets() {
    let forms = [
        towns("location", |x, y| format!("\"({y}, {x})\"")),
        towns("Location 1", |x, y| format!("\"1 High St\nOldtown\n({y}, {x})\"")),
        towns("gps", |x, y| format!("{y} {x}")),
        towns("lat_lng", |x, y| format!("\"[{y}, {x}]\"")),
        towns("lon/lat", |x, y| format!("\"{x},{y}\"")),
        towns("geo", |x, y| format!("\"[{x}, {y}]\"")),
        TOWNS
            .map(|[x, y]| format!("{{\"n\": 1.5, \"m\": {x}, \"latlng\": [{y}, {x}]}}\n"))
            .concat(),
    ];
    for text in forms {
        let loaded = load(&text);
        assert_eq!((&loaded.xy[..], loaded.geographic), (&TOWNS[..], true), "{text}");
    }
    let west =
        "name,point\na,\"(-122.4194, 37.7749)\"\nb,\"(-122.2712, 37.8044)\"\nc,\"(nan, nan)\"\n";
    assert_eq!(load(west).xy, [[-122.4194, 37.7749], [-122.2712, 37.8044]]);
    let plane = load("name,centroid\na,\"(12.5, 3)\"\nb,\"(4, 70.25)\"\n");
    assert_eq!((plane.xy, plane.geographic), (vec![[12.5, 3.0], [4.0, 70.25]], false));
    let intervals = "a,b,range\n1,2,\"(0.1, 0.4)\"\n3,5,\"(0.2, 0.9)\"\n";
    assert_eq!(load(intervals).xy, [[1.0, 2.0], [3.0, 5.0]]);
}

#[test]
fn a_geometry_outranks_names_and_never_gives_way_to_a_guess() {
    assert_eq!(load(towns("x,y,wkt", |x, y| format!("1,2,POINT ({x} {y})"))).xy, TOWNS);
    let both = load(towns("lon,lat,wkt", |x, y| format!("{x},{y},POINT ({x:.3} {y:.3})")));
    assert_eq!(both.xy, TOWNS);
    let outline = "\"POLYGON ((0 0, 1 1, 1 0, 0 0))\"";
    assert_eq!(load(towns("wkt,x,y", |x, y| format!("{outline},{x},{y}"))).xy, TOWNS);
    assert_refused(towns("wkt", |_, _| outline.into()), &["no points, only shapes", "Polygon"]);
    let spoilt = towns("wkt", |x, y| format!("POINT ({x} {y})")).replace(" 47.2378", "");
    assert_refused(spoilt, &["line 4", "POINT (6.0241)"]);
    assert!(!load("wkt\nPOINT (1 2)\nPOINT (30 40)\n").geographic);
    assert!(!load("wkt\nSRID=27700;POINT (1.5 2.5)\n").geographic);
}

#[test]
fn angles_are_read_in_every_usual_notation() {
    let marks =
        [["°", "'", "\""], [" deg ", "' ", "''"], [":", ":", ""], [" ", " ", ""], ["d", "m", "s"]];
    let mut forms = Vec::new();
    for marks in marks {
        let signed = |at: f64| format!("{}{}", letter(at, ['+', '-']), sexagesimal(at, marks));
        forms.push(towns("lat,lon", |x, y| format!("{},{}", signed(y), signed(x))));
        let led = |at: f64, letters| format!("{} {}", letter(at, letters), sexagesimal(at, marks));
        forms.push(towns("", |x, y| format!("{},{}", led(y, ['N', 'S']), led(x, ['E', 'W']))));
    }
    let packed = |at: f64| sexagesimal(at, [""; 3]);
    forms.push(towns("a,b", |x, y| {
        format!("{}{},0{}{}", packed(y), letter(y, ['N', 'S']), packed(x), letter(x, ['E', 'W']))
    }));
    let split =
        |at: f64, letters| format!("{},{}", sexagesimal(at, [",", ",", ""]), letter(at, letters));
    forms.push(towns("LatD,LatM,LatS,NS,LonD,LonM,LonS,EW", |x, y| {
        format!("{},{}", split(y, ['N', 'S']), split(x, ['E', 'W']))
    }));
    forms.push(towns("lat,ns,lon,ew", |x, y| {
        format!("{},{},{},{}", y.abs(), letter(y, ['N', 'S']), x.abs(), letter(x, ['E', 'W']))
    }));
    for names in ["lat_e7,lng_e7", "latitudee7,longitudee7", "lat,lon"] {
        forms.push(towns(names, |x, y| format!("{:.0},{:.0}", y * 1e7, x * 1e7)));
    }
    for text in forms {
        let loaded = load(&text);
        assert_near(&loaded.xy, &TOWNS, &text);
        assert!(loaded.geographic, "{text}");
    }
    for text in ["S0,40° 30' 0\" N,73° 15' 0\" W\n", "7 40 30 N 73 15 W\n", "40.5 N 73.25 W\n"] {
        assert_eq!(load(text).xy, [[-73.25, 40.5]], "{text}");
    }
    let log = "1600000000,407506123,-739972123\n1600000007,407157123,-739863123\n";
    assert_eq!(load(log).xy[0], [-73.9972123, 40.7506123]);
    assert_eq!(load("lat,lon\n-0°30',1°30.0'\n").xy, [[1.5, -0.5]]);
    assert_eq!(load("RA,Dec\n08:30:00,-05:30:00\n1h30m,+1 15\n").xy, [[127.5, -5.5], [22.5, 1.25]]);
    assert_refused("a,b,lat,lon\n1,2,47°61'N,8°E\n", &["line 2", "47°61'N"]);
}

#[test]
fn kml_gives_points_with_their_data_loose_or_zipped() {
    for form in [KML.into(), zipped(&[("doc.kml", KML), ("files/pin.png", "")])] {
        let loaded = try_load(&form, &weighted_by("people")).unwrap();
        assert_eq!((&loaded.xy[..], loaded.geographic), (&TOWNS[..], true));
        assert_notice(&loaded, "missing coordinate (feature 2)");
        assert_eq!(loaded.weights.unwrap(), [4.0, 4.0, 1.0]);
        assert_eq!(loaded.labels.unwrap(), ["A & <B>", "A & <B>", ""]);
    }
    assert_refused(KML.replace("6.0241,", "six,"), &["line 9", "six"]);
    assert_refused(&KML[..KML.len() - 8], &["cut short"]);
    assert_refused(format!("<kml>{}", "<Folder>".repeat(100_000)), &["limit of 64 levels"]);
}

#[test]
fn gpx_has_a_table_for_each_kind_of_point() {
    let waypoints = load(GPX);
    assert_notice(&waypoints, "--table picks another with points: \"tracks\"");
    assert_eq!((waypoints.xy, waypoints.labels.unwrap()), (vec![[1.5, 2.5]], vec!["Start".into()]));
    assert_eq!(load_from(GPX, "tracks").unwrap().xy, TOWNS);
    assert_refused(GPX.replace("2.5", "north"), &["line 2", "lat=\"north\""]);
}

#[test]
fn only_small_polygons_are_points_at_their_centroids() {
    // An L with a hole, whose centroid is neither the middle of its box nor of its vertices.
    let shape = |at: f64| {
        let ring = |corners: &[[f64; 2]]| {
            corners.iter().map(|[x, y]| format!("{} {y}", at + x)).collect::<Vec<_>>().join(", ")
        };
        let outer = ring(&[[0., 0.], [0., 6.], [3., 6.], [3., 3.], [6., 3.], [6., 0.], [0., 0.]]);
        let hole = ring(&[[1., 1.], [1., 2.], [2., 2.], [2., 1.], [1., 1.]]);
        format!("a,\"POLYGON (({outer}), ({hole}))\"\n")
    };
    let centre = (27.0 * 2.5 - 1.5) / 26.0;
    let far_apart = load(format!("name,wkt\n{}{}", shape(0.0), shape(500.0)));
    assert_near(&far_apart.xy, &[[centre, centre], [500.0 + centre, centre]], "polygons");
    assert_refused(
        format!("name,wkt\n{}{}", shape(0.0), shape(50.0)),
        &["only shapes", "--backdrop"],
    );
}

#[test]
fn the_points_of_sf_keep_their_order_in_any_system_and_column() {
    let loaded = load("geometry,a,b\nc(15.6, 78.2),1.5,2\nc(NA, NA),2.5,3\nc(15.7, 78.3),3.5,5\n");
    assert_eq!(loaded.xy, [[15.6, 78.2], [15.7, 78.3]]);
    assert_eq!(load("a b geom\n1.5 2 c(413982, 5311899)\n").xy, [[413_982.0, 5_311_899.0]]);
    assert_eq!(load("a\tb\tgeom\n1.5\t2\tc(X = 4\t Y = 5)\n").xy, [[4.0, 5.0]]);
    let halves = "a,b,geom\n1,2.5,\"c(4\",\"5)\"\n2,3.5,\"c(6\",\"7)\"\n";
    assert_refused(halves, &["line 2", "4 values for 3 columns"]);
    assert_refused("a,b,geometry\n1.5,2,list(c(0, 1, 1, 0, 0, 1))\n", &["only shapes"]);
}

#[test]
fn four_numbers_are_a_position_unless_they_are_a_box() {
    assert_eq!(load(towns("where", |x, y| format!("{y} {x} 0 12"))).xy, TOWNS);
    assert!(!load(towns("bbox", |x, y| format!("{y} {x} {} {}", y + 0.1, x + 0.1))).geographic);
}
