//! Pages of marks, and their sizes.

use super::*;
use crate::render::page::{Pen, Text};
use crate::scene::Dpi;

const RED: Rgba = [255, 0, 0, 255];

fn printed(size: &str, dpi: f64) -> PageSize {
    PageSize::new(size.parse().unwrap(), Some(Dpi::try_from(dpi).unwrap())).unwrap()
}

fn written(size: PageSize, marks: Vec<Mark>, format: FigureFormat) -> String {
    let mut bytes = Vec::new();
    Page::of_marks(size, "", None, marks).write(format, &mut bytes).unwrap();
    unpacked(&bytes)
}

fn text(text: &str) -> Vec<Mark> {
    vec![Mark::Text(Text::new(text, [5.0, 20.0], 12.0, RED))]
}

#[test]
fn a_polyline_stays_open_and_a_circle_is_round() {
    let pen = Pen { colour: RED, width: 2.0 };
    let marks = vec![
        Mark::polyline(&[[5.0, 5.0], [35.0, 5.0], [35.0, 35.0]], pen),
        Mark::circle([70.0, 20.0], 15.0, Some(RED), None),
    ];
    let image = Page::of_marks(PageSize::of_pixels([100, 40]), "", None, marks).image();
    let is_red = |[x, y]: [usize; 2]| image.pixels[100 * y + x] == RED;
    assert_eq!([[20, 5], [20, 20], [83, 20], [82, 32]].map(is_red), [true, false, true, false]);
}

#[test]
fn text_is_as_large_on_paper_at_any_resolution() {
    for (size, dpi) in
        [("85x60mm", 72.0), ("85x60mm", 1200.0), ("1000x700", 300.0), ("2x2cm", 300.0)]
    {
        let size = printed(size, dpi);
        assert!((size.text_points().unwrap() - 8.32).abs() < 0.01);
        assert!((size.reduced_to(100).text_points().unwrap() - 8.32).abs() < 0.01);
    }
    assert!(printed("slide", 300.0).text_points().unwrap() > 14.0);
}

#[test]
fn a_pdf_maps_glyphs_back_to_the_text_and_not_to_their_forms() {
    let pdf = written(PageSize::of_pixels([100, 40]), text("ببب fi"), FigureFormat::Pdf);
    assert_eq!(pdf.matches("<0628>").count(), 3, "three forms of one letter");
    assert!(pdf.contains("<00660069>"), "a ligature stands for both of its letters");
}

#[test]
fn svg_text_that_runs_leftward_is_anchored_as_in_the_other_formats() {
    let svg = written(PageSize::of_pixels([100, 40]), text("שלום"), FigureFormat::Svg);
    assert!(svg.contains(r#"text-anchor="end""#) && svg.contains(r#"direction="rtl">שלום<"#));
}

#[test]
fn a_character_that_no_font_has_is_named() {
    let notice = |it| Page::of_marks(PageSize::of_pixels([9, 9]), "", None, text(it)).notice();
    // Unicode will never assign this one.
    assert!(notice("a\u{fdd0}").unwrap().contains("U+FDD0"));
    assert_eq!(notice("ε ≥ ب\u{200d}"), None);
}

#[test]
fn a_narrow_figure_wraps_its_text_and_keeps_it_legible() {
    let diagram = diagram(&blobs(300), Settings::default());
    let title = "A title that is much too long for one line of a narrow column".into();
    let decorations =
        &Decorations { title, axes: true, legend: true, caption: true, ..Decorations::default() };
    for layer in [Layer::Groups, Layer::Cluster, Layer::Type, Layer::Size] {
        let style = Style { layer, territories: false, ..Style::default() };
        let bare = DiagramFigure::bare(&diagram, VIEW, printed("one-column", 72.0));
        let figure =
            DiagramFigure { style, hues: hues(&diagram, &style, None), decorations, ..bare };
        let mut svg = Vec::new();
        page(&figure, FigureFormat::Svg).write(FigureFormat::Svg, &mut svg).unwrap();
        let svg = String::from_utf8(svg).unwrap();
        // At 72 DPI a pixel is a point.
        let sizes = svg.split("font-size=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        let sizes: Vec<f32> = sizes.map(|size| size.parse().unwrap()).collect();
        assert!(sizes.len() > 10 && sizes.iter().all(|&size| size >= 7.0), "{layer:?}: {sizes:?}");
    }
}

#[test]
fn a_pdf_has_a_stroke_for_each_dot() {
    let diagram = diagram(&blobs(9), Settings::default());
    let strokes = |points: bool| {
        let style = Style { points, labels: false, member_sets: false, ..Style::default() };
        let pdf = encoded(&diagram, FigureFormat::Pdf, style, &Decorations::default());
        unpacked(&pdf).lines().filter(|line| *line == "S").count()
    };
    assert!(strokes(true) >= strokes(false) + 9);
}
