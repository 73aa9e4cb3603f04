mod cluster_colours;
mod exact;
mod groups;
mod labels;
mod pages;

use super::*;
use crate::diagram::Grid;
use crate::job::Job;
use crate::points::Pattern;
use crate::scene::{Layer, Palette, Projection, Style, Theme};
use crate::testing::inputs::unweighted;
use crate::testing::{Weighted, certified, diagram, on_threads};
use crate::{Diagram, Model, Settings};
use clap::ValueEnum;
use std::collections::HashMap;

const VIEW: Bounds<2> = Bounds { min: [-0.25; 2], max: [1.25; 2] };
const PLAIN: Style = Style {
    range: None,
    layer: Layer::Cluster,
    outlines: false,
    borders: false,
    auto_borders: false,
    points: false,
    hatching: false,
    territories: false,
    labels: false,
    member_sets: false,
    exact: false,
    cells_over_exact: false,
    palette: Palette::Full,
    theme: Theme::Light,
};

fn hues(diagram: &Diagram, style: &Style, count: Option<usize>) -> Hues {
    if !ColourPlan::new(style, diagram, &VIEW, count.is_some()).shows_groups {
        return Hues::Position;
    }
    let hierarchy =
        crate::diagram::GroupHierarchy::new(diagram.sites().unwrap(), &Job::default()).unwrap();
    Hues::of(hierarchy.cut(count, 0.0), Some(&hierarchy))
}

fn detail(diagram: &Diagram, style: &Style) -> ClusterDetail {
    ClusterDetail {
        share: ColourPlan::new(style, diagram, &VIEW, false).detail,
        ..Default::default()
    }
}

/// A PDF as text, followed by what its packed streams hold.
fn unpacked(pdf: &[u8]) -> String {
    let mut text = pdf.to_vec();
    for start in memchr::memmem::find_iter(pdf, b"\nstream\n") {
        let _ = std::io::copy(&mut flate2::read::ZlibDecoder::new(&pdf[start + 8..]), &mut text);
    }
    String::from_utf8_lossy(&text).into_owned()
}

fn with_figure<T>(
    diagram: &Diagram,
    size: [u32; 2],
    style: Style,
    decorations: &Decorations,
    work: impl FnOnce(&DiagramFigure<'_>) -> T,
) -> T {
    let bare = DiagramFigure::bare(diagram, VIEW, PageSize::of_pixels(size));
    work(&DiagramFigure {
        stretch: true,
        style,
        hues: hues(diagram, &style, None),
        detail: detail(diagram, &style),
        decorations,
        ..bare
    })
}

fn page(figure: &DiagramFigure<'_>, format: FigureFormat) -> Page {
    figure.page(format, &Job::default()).unwrap()
}

fn image(diagram: &Diagram, size: [u32; 2], style: Style) -> Image {
    with_figure(diagram, size, style, &Decorations::default(), |figure| {
        page(figure, FigureFormat::Png).image()
    })
}

fn encoded(
    diagram: &Diagram,
    format: FigureFormat,
    style: Style,
    decorations: &Decorations,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    with_figure(diagram, [400, 400], style, decorations, |f| {
        page(f, format).write(format, &mut bytes).unwrap()
    });
    bytes
}

fn blobs(count: usize) -> Weighted<2> {
    unweighted(Pattern::Blobs.points(count, 2))
}

fn difference(a: Rgba, b: Rgba) -> u8 {
    (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

/// Each cluster that has a cell in the picture, with its members and its one colour.
fn colours_by_cluster(points: &Weighted<2>, settings: Settings) -> HashMap<Vec<usize>, Rgba> {
    let (diagram, grid) = (diagram(points, settings), Grid::new(VIEW, [120, 120]));
    let (image, mut colours) = (image(&diagram, grid.size(), PLAIN), HashMap::new());
    for pixel @ [column, row] in grid.whole().pixels() {
        let cell = diagram.locate(grid.centre(pixel)).unwrap();
        if cell.bounds().is_none_or(|cube| cube.side() >= grid.pixel()) {
            let colour = image.pixels[((119 - row) * 120 + column) as usize];
            assert_eq!(*colours.entry(diagram.members(&cell)).or_insert(colour), colour);
        }
    }
    colours
}

#[test]
fn a_cluster_has_one_colour_and_clusters_that_share_most_members_look_alike() {
    let colours = colours_by_cluster(&blobs(500), Settings::default());
    let mut pairs = 0;
    for ((a, &first), (b, &second)) in
        colours.iter().flat_map(|a| colours.iter().map(move |b| (a, b)))
    {
        if a.len() >= 20 && b.len() == a.len() + 1 && a.iter().all(|row| b.contains(row)) {
            assert!(difference(first, second) <= 24, "{a:?} and {b:?}");
            pairs += 1;
        }
    }
    assert!(pairs > 20);
}

#[test]
fn a_small_scenes_clusters_are_told_apart() {
    let colours: Vec<Rgba> =
        colours_by_cluster(&blobs(4), certified(Model::Vector, 0.05)).into_values().collect();
    assert!(colours.len() > 8);
    for (index, &colour) in colours.iter().enumerate() {
        assert!(
            colours[..index].iter().all(|&other| difference(colour, other) >= 10),
            "{colours:?}"
        );
    }
}

/// Among few points the window sees to that, by starting from its last colours.
#[test]
fn moving_one_of_many_points_does_not_repaint_the_rest() {
    let mut points = blobs(500);
    let before = colours_by_cluster(&points, Settings::default());
    points[0].0 = [-0.2, 1.2];
    let after = colours_by_cluster(&points, Settings::default());
    let kept: Vec<_> =
        before.keys().filter(|rows| rows[0] != 0 && after.contains_key(*rows)).collect();
    assert!(kept.len() > 3 && kept.iter().all(|&rows| difference(before[rows], after[rows]) <= 12));
}

#[test]
fn every_layer_and_toggle_draws_something_different() {
    let diagram = diagram(&blobs(120), Settings::default());
    // The other two have no picture of the diagram, and the commands' tests draw them.
    let layers = Layer::value_variants()
        .iter()
        .filter(|it| it.shows_diagram())
        .map(|&layer| Style { layer, ..PLAIN });
    let toggles = [
        Style { outlines: true, ..PLAIN },
        Style { borders: true, ..PLAIN },
        Style { points: true, ..PLAIN },
        Style { hatching: true, ..PLAIN },
        Style { palette: Palette::Safe, ..PLAIN },
        Style { theme: Theme::Dark, ..PLAIN },
    ];
    let images: Vec<Image> =
        layers.chain(toggles).map(|style| image(&diagram, [200, 150], style)).collect();
    for (index, image) in images.iter().enumerate() {
        assert!(
            image.pixels.iter().any(|&pixel| pixel != image.pixels[0])
                && !images[..index].contains(image)
        );
    }
}

#[test]
fn strips_join_without_a_seam() {
    let diagram = diagram(&blobs(5), Settings::default());
    let style = Style { borders: true, points: false, member_sets: false, ..Style::default() };
    let (size, job) = ([2100, 2100], Job::default());
    let source = PictureSource {
        diagram: &diagram,
        colours: &ClusterColours::new(diagram.sites()),
        projection: &Projection::IDENTITY,
        mode: SampleMode::of(style.layer, false, None),
        keeps_corners: false,
    };
    let picture = Picture::new(source, Grid::new(VIEW, size), job.step(1.0)).unwrap();
    let (colouring, detail) =
        (Colouring::new(style, Hues::Position, &diagram, &picture), detail(&diagram, &style));
    let colouring = &colouring.with_detail(&detail, &diagram, &picture);
    let before = colouring.region_colours().unwrap().clone();
    let in_strips = with_figure(&diagram, size, style, &Decorations::default(), |figure| {
        let detail = ClusterDetail { before, keeps_all: true, ..detail };
        page(&DiagramFigure { detail, ..figure.clone() }, FigureFormat::Png).image()
    });
    assert!(
        in_strips
            == Raster { colouring, emphasis: None, line_width: 2, rows_below: 0 }.paint(&picture)
    );
}

#[test]
fn a_small_scene_is_pure_vector_with_one_path_for_each_cluster() {
    let diagram = diagram(&blobs(3), certified(Model::Vector, 0.3));
    let svg =
        String::from_utf8(encoded(&diagram, FigureFormat::Svg, PLAIN, &Decorations::default()))
            .unwrap();
    assert_eq!(svg.matches("<path").count() as u64, diagram.stats().unwrap().clusters);
    assert!(!svg.contains("<image"));
}

#[test]
fn files_are_the_same_on_any_number_of_threads() {
    let (diagram, decorations) = (diagram(&blobs(60), Settings::default()), Decorations::default());
    for format in FigureFormat::ALL {
        let [one, many] = [1, 4].map(|threads| {
            on_threads(threads, || encoded(&diagram, format, Style::default(), &decorations))
        });
        assert!(one == many, "{format:?}");
    }
}

#[test]
fn a_users_text_stays_text() {
    let title = "</text><script>α & \"β\"\u{7}) Tj (";
    let decorations = Decorations {
        title: title.into(),
        axes: true,
        legend: true,
        caption: true,
        transparent: true,
        ..Decorations::default()
    };
    let diagram = diagram(&blobs(4), Settings::default());
    let svg = String::from_utf8(encoded(&diagram, FigureFormat::Svg, PLAIN, &decorations)).unwrap();
    assert!(
        svg.contains(">&lt;/text&gt;&lt;script&gt;α &amp; &quot;β&quot; ) Tj (</text>")
            && !svg.contains("<script")
    );
    let pdf = encoded(&diagram, FigureFormat::Pdf, PLAIN, &decorations);
    let pdf = unpacked(&pdf);
    assert!(pdf.contains("/FontFile2") && pdf.contains("<03B1>"));
    // The title is also in the metadata, which is XML and draws nothing.
    assert!(pdf.lines().all(|line| !line.contains(") Tj (") || line.contains("<rdf:li")));
    let image = with_figure(&diagram, [400, 400], PLAIN, &decorations, |f| {
        page(f, FigureFormat::Png).image()
    });
    assert_eq!((image.pixels[0][3], image.pixels[200 * 400 + 200][3]), (0, 255));
}
