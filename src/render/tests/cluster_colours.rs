//! Among few points, every cluster can be told from its neighbours.

use super::*;
use std::ops::ControlFlow;

const SIDE: u32 = 360;
const AUTO: Style = Style { layer: Layer::Groups, ..PLAIN };

/// From sRGB by way of CIE XYZ, which is not the way that the program goes.
fn oklab(colour: Rgba) -> [f64; 3] {
    let times =
        |rows: [[f64; 3]; 3], [x, y, z]: [f64; 3]| rows.map(|[a, b, c]| a * x + b * y + c * z);
    let linear = [0, 1, 2].map(|channel| f64::from(colour[channel]) / 255.0);
    let linear =
        linear.map(|it| if it > 0.04045 { ((it + 0.055) / 1.055).powf(2.4) } else { it / 12.92 });
    let xyz = times(
        [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]],
        linear,
    );
    let cones =
        times([[0.8189, 0.3619, -0.1289], [0.0330, 0.9293, 0.0361], [0.0482, 0.2644, 0.6339]], xyz);
    times(
        [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]],
        cones.map(f64::cbrt),
    )
}

/// Each pixel's members as bits, by rows from the top. It is 0 where the cell is narrower than a pixel.
fn members_by_pixel(diagram: &Diagram) -> Vec<u128> {
    let (grid, mut members) = (Grid::new(VIEW, [SIDE; 2]), vec![0; (SIDE * SIDE) as usize]);
    let note = |cell: &crate::Cell| {
        if let Some(cube) = cell.bounds().filter(|cube| cube.side() >= grid.pixel()) {
            let bits = diagram.members(cell).iter().map(|row| 1 << row).sum();
            grid.pixels_in(&cube)
                .pixels()
                .for_each(|[x, y]| members[((SIDE - 1 - y) * SIDE + x) as usize] = bits);
        }
        ControlFlow::Continue(())
    };
    diagram.visit_cells(VIEW, &Job::default(), note).unwrap();
    members
}

/// Of the border between clusters that share at most two thirds of their members, the share whose
/// sides are 0.08 apart in Oklab.
fn clear_share(members: &[u128], image: &Image) -> f64 {
    let (mut border, mut clear, side) = (0.0, 0.0, SIDE as usize);
    let across = (0..members.len() - 1).filter(|it| (it + 1) % side != 0).map(|it| [it, it + 1]);
    for pair in across.chain((0..members.len() - side).map(|it| [it, it + side])) {
        let [a, b] = pair.map(|index| members[index]);
        if a != 0 && b != 0 && 3 * (a & b).count_ones() <= 2 * (a | b).count_ones() {
            let [from, to] = pair.map(|index| oklab(image.pixels[index]));
            border += 1.0;
            clear += f64::from(crate::geometry::distance(from, to) >= 0.08);
        }
    }
    assert!(border > 500.0);
    clear / border
}

#[test]
fn unlike_neighbours_have_unlike_colours() {
    let styles =
        [AUTO, Style { theme: Theme::Dark, ..AUTO }, Style { palette: Palette::Safe, ..AUTO }];
    for (model, least) in [(Model::Density, 0.85), (Model::Vector, 0.8), (Model::Nearest, 0.85)] {
        for (pattern, count) in
            [(Pattern::Uniform, 11), (Pattern::Blobs, 25), (Pattern::Uniform, 60)]
        {
            let diagram = diagram(&unweighted(pattern.points(count, 7)), certified(model, 0.1));
            let members = members_by_pixel(&diagram);
            let shares =
                styles.map(|style| clear_share(&members, &image(&diagram, [SIDE; 2], style)));
            println!("{model:?}, {count} points: {shares:.2?}");
            assert!(shares.iter().all(|&share| share >= least), "{model:?}, {count}: {shares:?}");
        }
    }
}

#[test]
fn the_measure_fails_colours_that_pay_no_heed_to_neighbours() {
    let diagram = diagram(&blobs(25), Settings::default());
    let bare = DiagramFigure::bare(&diagram, VIEW, PageSize::of_pixels([SIDE; 2]));
    let heedless = page(&DiagramFigure { style: AUTO, ..bare }, FigureFormat::Png).image();
    assert!(clear_share(&members_by_pixel(&diagram), &heedless) < 0.75);
}

#[test]
fn a_zoom_passes_gradually_from_groups_to_clusters() {
    let diagram = diagram(&unweighted(Pattern::Uniform.points(5000, 1)), Settings::default());
    let plan = |notches: i32| {
        let view = Bounds::around([0.5; 2], 0.6 / 1.15f64.powi(notches));
        ColourPlan::new(&AUTO, &diagram, &view, false)
    };
    assert_eq!(plan(0), ColourPlan { detail: 0.0, shows_groups: true });
    assert_eq!(plan(18), ColourPlan { detail: 1.0, shows_groups: false });
    assert!((0..18).all(|it| (0.0..0.4).contains(&(plan(it + 1).detail - plan(it).detail))));
    let empty_ground = Bounds::around([9.0; 2], 0.6);
    assert_eq!(ColourPlan::new(&AUTO, &diagram, &empty_ground, false), plan(0));
    let close = Bounds::around([0.5; 2], 0.01);
    assert_eq!(ColourPlan::new(&AUTO, &diagram, &close, true), plan(0), "groups were asked for");
}

#[test]
fn a_figure_of_few_points_is_all_paths_even_where_cells_are_finer_than_a_pixel() {
    let paper = crate::testing::paper_at_beta(Model::Density, 0.2);
    for (count, settings) in [(30, certified(Model::Vector, 0.02)), (5, paper)] {
        let diagram = diagram(&blobs(count), settings);
        let svg = encoded(&diagram, FigureFormat::Svg, Style::default(), &Decorations::default());
        assert!(!String::from_utf8(svg).unwrap().contains("<image"));
    }
}

/// The corners of the paths lie on the cells' own edges, and not on the pixels'.
#[test]
fn a_border_in_paths_is_the_true_one() {
    let diagram = diagram(&unweighted([[0.0, 0.5], [1.0, 0.5]]), certified(Model::Nearest, 0.1));
    let bare = DiagramFigure::bare(&diagram, VIEW, PageSize::of_pixels([301; 2]));
    let (style, mut svg) = (Style { borders: true, ..PLAIN }, Vec::new());
    page(&DiagramFigure { style, ..bare }, FigureFormat::Svg)
        .write(FigureFormat::Svg, &mut svg)
        .unwrap();
    let svg = String::from_utf8(svg).unwrap();
    let border = svg.lines().find(|line| line.contains("stroke=")).unwrap();
    assert!(border.contains("\"M150.5 301.") && border.matches('M').count() == 1, "{border}");
}
