//! The labels on small scenes, and what is lit.

use super::*;
use crate::geometry::distance;

const LABELLED: Style = Style { points: true, labels: true, member_sets: true, ..PLAIN };
const SIDE: f64 = 600.0;

fn labels(diagram: &Diagram, style: &Style, avoid: &[Bounds<2>]) -> Vec<PlacedLabel> {
    let source = PictureSource {
        diagram,
        colours: &ClusterColours::new(diagram.sites()),
        projection: &Projection::IDENTITY,
        mode: SampleMode::of(style.layer, style.exact, None),
        keeps_corners: false,
    };
    let grid = Grid::new(VIEW, [SIDE as u32 / 2; 2]);
    let picture = &Picture::new(source, grid, Job::default().step(1.0)).unwrap();
    SceneLabels { diagram, picture, names: None, style, unit: 0.5 }.place(avoid)
}

/// In world coordinates.
fn extent(label: &PlacedLabel) -> Bounds<2> {
    let half = [font::width(&label.text, label.size), font::CAPITAL_HEIGHT * label.size]
        .map(|units| 0.5 * f64::from(units) * VIEW.side() / SIDE);
    Bounds::of([-1.0, 1.0].map(|sign| [0, 1].map(|axis| label.centre[axis] + sign * half[axis])))
}

#[test]
fn points_get_their_numbers_and_regions_their_true_members() {
    let points = unweighted([[0.1, 0.2], [0.35, 0.1], [0.9, 0.4], [0.5, 0.9]]);
    for model in [Model::Density, Model::Vector] {
        let diagram = diagram(&points, certified(model, 0.02));
        let (of_points, sets): (Vec<_>, Vec<_>) =
            labels(&diagram, &LABELLED, &[]).into_iter().partition(|label| label.size == 13.0);
        assert!(of_points.len() == 4 && sets.len() >= 5, "{sets:?}");
        for label in of_points {
            assert!(distance(label.centre, points[label.text.parse::<usize>().unwrap()].0) < 0.05);
        }
        for label in sets.iter().filter(|it| it.text.starts_with('{') && it.text.ends_with('}')) {
            let members = diagram.members(&diagram.locate(label.centre).unwrap());
            let listed = format!("{members:?}");
            assert_eq!(label.text, listed.replace('[', "{").replace(']', "}"));
        }
    }
}

#[test]
fn labels_keep_off_each_other_the_edges_and_what_they_must_avoid() {
    let (diagram, avoided) =
        (diagram(&blobs(40), Settings::default()), Bounds::around([0.0; 2], 0.3));
    let boxes: Vec<_> = labels(&diagram, &LABELLED, &[avoided]).iter().map(extent).collect();
    assert!(boxes.len() > 15);
    for (index, one) in boxes.iter().enumerate() {
        assert!(
            VIEW.encloses(one)
                && !boxes[..index].iter().chain([&avoided]).any(|it| it.touches(one))
        );
    }
}

#[test]
fn a_large_scene_has_no_labels() {
    assert_eq!(labels(&diagram(&blobs(65), Settings::default()), &LABELLED, &[]), []);
}

#[test]
fn a_lit_territory_fades_the_rest_in_pixels_and_in_paths() {
    let diagram = diagram(&blobs(40), Settings::default());
    let emphasis = Some(Emphasis::Territory(0));
    let lit = Decorations {
        highlights: Highlights { emphasis, ..Highlights::default() },
        ..Decorations::default()
    };
    for (format, exact) in
        [(FigureFormat::Png, false), (FigureFormat::Svg, false), (FigureFormat::Svg, true)]
    {
        let style = Style { layer: Layer::Groups, exact, ..PLAIN };
        let [plain, lit] = [&Decorations::default(), &lit].map(|decorations| {
            let bare = DiagramFigure::bare(&diagram, VIEW, PageSize::of_pixels([300; 2]));
            let (hues, mut file) =
                (Hues::Groups(super::groups::coloured(&diagram, None)), Vec::new());
            let figure = DiagramFigure { style, hues, decorations, ..bare };
            page(&figure, format).write(format, &mut file).unwrap();
            file
        });
        // The paths come after any image.
        let after_image = |file: &[u8]| {
            let start = memchr::memmem::find(file, b"<path").unwrap_or(0);
            file[start..].to_vec()
        };
        assert!(after_image(&plain) != after_image(&lit), "{format:?}, exact: {exact}");
    }
}

#[test]
fn a_groups_plate_hides_no_point_of_a_small_scene() {
    let diagram = diagram(&unweighted([[0.2, 0.2], [0.3, 0.25], [0.9, 0.8]]), Settings::default());
    let style = Style::default();
    let bare = DiagramFigure::bare(&diagram, VIEW, PageSize::of_pixels([600, 600]));
    let figure = DiagramFigure { hues: hues(&diagram, &style, Some(2)), ..bare };
    let image = page(&figure, FigureFormat::Png).image();
    for [column, row] in [[180, 420], [220, 400], [460, 180]] {
        assert!(difference(image.pixels[600 * row + column], style.theme.ink()) <= 1);
    }
    let mut svg = Vec::new();
    page(&figure, FigureFormat::Svg).write(FigureFormat::Svg, &mut svg).unwrap();
    assert!(String::from_utf8(svg).unwrap().contains(">Group 1<"));
}
