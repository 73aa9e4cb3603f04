//! Legends, labels and the look of figures.

use crate::Folder;

/// Twenty-two tight clumps, each with the name that `name` gives to its number.
fn categories(name: impl Fn(usize) -> String) -> String {
    let row = |index: usize| {
        // Later clumps are heavier, so the order by weight is not the order by number.
        let kind = (index as f64).sqrt() as usize;
        let [x, y] = [(kind % 5, 0.618), (kind / 5, 0.755)]
            .map(|(place, step)| place as f64 + 0.3 * (index as f64 * step).fract());
        format!("{x},{y},{}\n", name(kind))
    };
    format!("x,y,kind\n{}", (0..22 * 22).map(row).collect::<String>())
}

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>").filter_map(|before| Some(before.rsplit_once('>')?.1)).collect()
}

/// The width and the height of the plot, in pixels.
fn plot_size(svg: &str) -> [f64; 2] {
    let plot = svg.split("<svg x=").nth(1).unwrap();
    ["width=\"", "height=\""]
        .map(|name| plot.split(name).nth(1).unwrap().split('"').next().unwrap().parse().unwrap())
}

#[test]
fn every_one_of_22_categories_is_named_on_the_map_or_in_the_legend() {
    let folder = Folder::new();
    let name = |kind: usize| format!("{} cell of the lung", char::from(b'A' + kind as u8));
    folder.write("cells.csv", &categories(name));
    for size in ["", "--size 900x600", "--size two-column"] {
        folder.run(&format!("render cells.csv --groups-from kind --legend {size} -o a.svg"));
        let svg = folder.read("a.svg");
        assert!((0..22).all(|kind| svg.contains(&format!("{}</text>", name(kind)))), "{size}");
        assert!(!svg.contains("others</text>"), "{size}");
    }
}

#[test]
fn numbered_categories_keep_their_numbers_and_their_order() {
    let folder = Folder::new();
    for word in ["", "c"] {
        folder.write("cells.csv", &categories(|kind| format!("{word}{}", 3 * kind)));
        folder.run("render cells.csv --groups-from kind --legend -o a.svg");
        let svg = folder.read("a.svg");
        let (map, legend) = svg.split_once("</svg>").unwrap();
        let listed: Vec<&str> = texts(legend).into_iter().skip(2).step_by(2).take(22).collect();
        assert_eq!(listed, (0..22).map(|kind| format!("{word}{}", 3 * kind)).collect::<Vec<_>>());
        let numbers = texts(map).into_iter().filter_map(|it| it.trim_matches('c').parse().ok());
        assert!(
            numbers.clone().count() == 22 && numbers.clone().all(|it: u32| it.is_multiple_of(3))
        );
    }
}

#[test]
fn a_legend_adds_to_a_page_whose_size_was_not_given() {
    let folder = Folder::new();
    folder.write("cells.csv", &categories(|kind| format!("A long name for kind {kind} of cell")));
    let plot = |flags: &str| {
        folder.run(&format!("render cells.csv --groups-from kind --title T {flags} -o a.svg"));
        plot_size(&folder.read("a.svg"))
    };
    let (without, with) = (plot(""), plot("--legend"));
    assert!((0..2).all(|axis| (with[axis] - without[axis]).abs() <= 1.0), "{with:?} {without:?}");
    folder.run("render cells.csv --groups-from kind --legend --size 700x500 -o a.svg");
    assert_eq!(folder.read("a.svg").matches(r#"viewBox="0 0 700 500""#).count(), 1);
}

#[test]
fn at_one_column_the_diagram_has_most_of_the_page() {
    let folder = Folder::new();
    folder.write("dozen.ron", include_str!("../../assets/a-dozen-points.ron"));
    folder.run("render dozen.ron --size one-column --dpi 254 --axes --legend --caption -o a.svg");
    let svg = folder.read("a.svg");
    let [width, height] = plot_size(&svg);
    assert!(width * height > 0.5 * 850.0 * 700.0, "{width} × {height}");
    assert!(!svg.contains("<image") && svg.contains(">Type-2: won by another set</text>"));
}

#[test]
fn a_dense_backdrop_makes_no_attribute_that_xml_readers_refuse() {
    let folder = Folder::new();
    // A ring of thin spikes, none of which can be thinned away.
    let corner = |index: u32| {
        let (sine, cosine) = (f64::from(index) * std::f64::consts::TAU / 150_000.0).sin_cos();
        let radius = 1.0 + 0.02 * f64::from(index % 2);
        format!("[{:.5},{:.5}]", radius * cosine, radius * sine)
    };
    let ring: Vec<String> = (0..150_000).chain([0]).map(corner).collect();
    folder.write(
        "a.geojson",
        &format!(r#"{{"type":"Polygon","coordinates":[[{}]]}}"#, ring.join(",")),
    );
    folder.write("two.csv", "x,y\n-1,-1\n1,1\n");
    folder.run("render two.csv --backdrop a.geojson -o a.svg");
    let svg = folder.read("a.svg");
    let longest = svg.split('"').map(str::len).max().unwrap();
    assert!(svg.len() > 3_000_000 && longest < 1_000_000, "{longest} of {}", svg.len());
}
