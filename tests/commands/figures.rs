use super::exports::png;
use super::*;

fn dpi_of(folder: &Folder, name: &str) -> f64 {
    let file = std::io::BufReader::new(std::fs::File::open(folder.path(name)).unwrap());
    let dimensions = png::Decoder::new(file).read_info().unwrap().info().pixel_dims.unwrap();
    assert_eq!(dimensions.unit, png::Unit::Meter);
    (f64::from(dimensions.xppu) * 0.0254).round()
}

/// The width and height of a PDF's page, in points.
fn media_box(folder: &Folder, name: &str) -> [f64; 2] {
    let pdf = String::from_utf8_lossy(&std::fs::read(folder.path(name)).unwrap()).into_owned();
    let sides = pdf.split("/MediaBox [0 0 ").nth(1).unwrap().split(']').next().unwrap();
    let (width, height) = sides.split_once(' ').unwrap();
    [width, height].map(|side| (side.parse::<f64>().unwrap() * 100.0).round() / 100.0)
}

#[test]
fn a_size_on_paper_holds_in_every_format() {
    let folder = Folder::new();
    for (flags, pixels, dpi, points, width) in [
        ("--size 85mmx60mm", [1004, 709], 300.0, [240.94, 170.08], "85mm"),
        ("--size 2x1.5in --dpi 100", [200, 150], 100.0, [144.0, 108.0], "50.8mm"),
        ("--size 300x150 --dpi 150", [300, 150], 150.0, [144.0, 72.0], "50.8mm"),
        ("--size 300x200", [300, 200], 96.0, [225.0, 150.0], "300"),
    ] {
        for name in ["a.png", "a.svg", "a.pdf"] {
            folder.run(&format!("render points.csv -o {name} {flags}"));
        }
        assert_eq!((png(&folder, "a.png").0, dpi_of(&folder, "a.png")), (pixels, dpi));
        assert_eq!(media_box(&folder, "a.pdf"), points);
        assert!(folder.read("a.svg").contains(&format!("xlink\" width=\"{width}\"")), "{flags}");
    }
}

#[test]
fn a_bad_size_is_a_bad_call_that_says_why() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--size 85mm", "write it as WxH"),
        ("--size -3x4cm", "above 0"),
        ("--size 3x4ft", "`ft` is not a unit"),
        ("--size 100x100cm", "at 300 DPI: 11811 × 11811"),
        ("--size 0.01x50mm", "at least 1 pixel"),
        ("--size 20x15mm --axes", "20 × 15 mm leaves no room"),
        ("--dpi 0", "from 10 to 10000"),
        ("--dpi nan", "not a finite number"),
    ] {
        let error = folder.exits(2, &format!("render points.csv -o a.png {flags}")).1;
        assert!(error.contains(cause) && !folder.path("a.png").exists(), "{flags}: {error}");
    }
}

#[test]
fn a_scene_gives_its_title_and_size_and_flags_override_them() {
    let folder = Folder::new();
    let figure = r#"figure: (title: "Wells", size: "2inx2in", dpi: 100)"#;
    folder.write("a.ron", &format!("Scene(version: 2, {figure}, points: [(x: 0, y: 0)])"));
    folder.run("points a.ron -o b.ron");
    folder.run("render b.ron -o a.png");
    assert_eq!((png(&folder, "a.png").0, dpi_of(&folder, "a.png")), ([200, 200], 100.0));
    folder.run("render b.ron -o a.svg --size 300x200");
    assert!(["Wells</text>", "width=\"300\""].iter().all(|it| folder.read("a.svg").contains(it)));
    folder.run("render b.ron -o a.svg --title=");
    assert!(!folder.read("a.svg").contains("Wells"));
}

#[test]
fn a_small_scene_names_its_points_and_regions() {
    let folder = Folder::new();
    folder.write("abc.csv", "x,y,label\n0,0,A\n1,0,B\n4,3,C\n");
    let texts = |flags: &str| {
        folder.run(&format!("render abc.csv -o a.svg --size 600x500 {flags}"));
        [">C</text>", ">{A, B}</text>"].map(|text| folder.read("a.svg").contains(text))
    };
    assert_eq!([texts(""), texts("--exact")], [[true, true]; 2]);
    assert_eq!(texts("--show points,labels"), [true, false]);
    assert_eq!(texts("--show points,sets"), [false, true]);
}

#[test]
fn a_place_is_marked_with_its_members() {
    let folder = Folder::new();
    folder.run("render points.csv -o a.png --size 200x160 --view -5,-3,5,5 --at 0.1,-1");
    let pixels = png(&folder, "a.png").1;
    let is_lit = |[x, y]: [f64; 2]| {
        let index = ((5.0 - y) * 20.0) as usize * 200 + ((x + 5.0) * 20.0) as usize;
        pixels[4 * index..][..3] == [255, 196, 0]
    };
    assert_eq!([[0.0, 0.0], [0.2, 0.1], [3.0, 3.0]].map(is_lit), [true, true, false]);
}

#[test]
fn the_exact_diagram_is_refused_past_its_limit() {
    let folder = Folder::new();
    let rows: String = (0..65).map(|row| format!("{row},{}\n", row * row % 17)).collect();
    folder.write("many.csv", &format!("x,y\n{rows}"));
    let error = folder.exits(2, "render many.csv -o a.svg --exact").1;
    assert!(error.contains("at most 64 distinct points") && error.contains("there are 65"));
    assert!(!folder.path("a.svg").exists());

    folder.run("points many.csv -o many.ron");
    folder.write("many.ron", &folder.read("many.ron").replace(" exact: false", " exact: true"));
    assert!(folder.exits(0, "render many.ron -o a.png --size 50x50").1.contains("cells are drawn"));
}

#[test]
fn no_command_writes_over_a_scenes_backdrop() {
    let folder = Folder::new();
    let lake = r#"{"type":"LineString","coordinates":[[0,0],[3,3]]}"#;
    std::fs::create_dir(folder.path("maps")).unwrap();
    let points = "points: [(x: 0, y: 0), (x: 1, y: 1)]";
    // Each file is named from the scene's folder, or is found there after a move.
    for (ending, path, call) in [
        ("geojson", "lake.geojson", "cells maps/a.ron -o maps/lake.geojson"),
        ("geojson", "/gone/lake.geojson", "cells maps/a.ron -o maps/../maps/lake.geojson"),
        ("geojson", "lake.geojson", "cells maps/a.ron -o a.csv --clusters maps/lake.geojson"),
        ("geojson", "lake.geojson", "cells maps/a.ron -o a.csv --members maps/lake.geojson"),
        ("geojson", "lake.geojson", "clusters maps/a.ron --territories maps/lake.geojson"),
        ("geojson", "lake.geojson", "clusters maps/a.ron --labels maps/lake.geojson"),
        ("geojson", "lake.geojson", "clusters maps/a.ron -o maps/lake.geojson"),
        ("csv", "lake.csv", "points maps/a.ron -o maps/lake.csv"),
        ("svg", "lake.svg", "tree maps/a.ron --of box -o maps/lake.svg"),
        ("png", "lake.png", "render maps/a.ron -o maps/lake.png"),
    ] {
        let file = format!("maps/lake.{ending}");
        folder.write(&file, lake);
        folder.write(
            "maps/a.ron",
            &format!("Scene(version: 2, backdrop: (path: {path:?}), {points})"),
        );
        assert!(folder.exits(2, call).1.contains("is the backdrop"), "{call}");
        assert!(folder.read(&file) == lake && !folder.path("a.csv").exists());
    }
}

#[test]
fn either_tree_is_a_figure_in_any_format() {
    let folder = Folder::new();
    folder.write("abc.csv", "x,y,label\n0,0,Ayr\n1,0,Bath\n4,3,Cork\n");
    for tree in ["distance", "box"] {
        let svg = |flags: &str| {
            folder.run(&format!("tree abc.csv --of {tree} -o a.svg --title Towns {flags}"));
            folder.read("a.svg")
        };
        let (plain, lit) = (svg(""), svg("--at -0.5,0.2"));
        assert!(plain.contains(">Towns</text>") && lit.contains("Ayr") && plain != lit, "{tree}");
        folder.run(&format!("tree abc.csv --of {tree} -o a.png"));
        folder.run(&format!("tree abc.csv --of {tree} -o a.pdf --size 85x60mm"));
        assert_eq!(
            (png(&folder, "a.png").0, media_box(&folder, "a.pdf")),
            ([1200, 800], [240.94, 170.08])
        );
    }
    for flags in ["", "--of oak", "--of box --at 1", "--of box --size 9x9"] {
        folder.exits(2, &format!("tree abc.csv -o b.svg {flags}"));
    }
}

#[test]
fn a_depth_cuts_the_box_tree_in_pixels_and_in_paths() {
    let folder = Folder::new();
    folder.write("three.csv", "x,y\n0,0\n1,0\n0,2\n");
    let lines = [3, 5, 99].map(|depth| {
        folder.run(&format!("render three.csv --depth {depth} --caption --size 900x500 -o a.svg"));
        let svg = folder.read("a.svg");
        assert!(svg.contains(&format!("cut at depth {depth}.")));
        svg.matches('M').count()
    });
    assert!(lines[0] < lines[1] && lines[1] < lines[2], "{lines:?}");
    let [cut, whole] = ["--depth 3", ""].map(|flag| {
        folder.run(&format!("render three.csv {flag} --size 99x99 -o a.png"));
        std::fs::read(folder.path("a.png")).unwrap()
    });
    assert!(cut != whole);
    assert!(folder.exits(2, "render three.csv --depth 3 --exact -o a.png").1.contains("--depth"));
}
