use super::*;
use crate::diagram::{GroupHierarchy, Groups};
use crate::geometry::{Loop, Point, distance, loop_contains};
use std::sync::Arc;

const GROUPS: Style = Style { layer: Layer::Groups, ..PLAIN };
const SIZE: [u32; 2] = [300, 300];

pub(super) fn coloured(diagram: &Diagram, count: Option<usize>) -> Arc<ColouredGroups> {
    let hierarchy =
        crate::diagram::GroupHierarchy::new(diagram.sites().unwrap(), &Job::default()).unwrap();
    Hues::of(hierarchy.cut(count, 0.0), Some(&hierarchy)).groups().unwrap().clone()
}

fn shapes(count: usize) -> Diagram {
    diagram(&unweighted(Pattern::Shapes.points(count, 1)), Settings::default())
}

fn chroma(colour: Rgba) -> u8 {
    colour[..3].iter().max().unwrap() - colour[..3].iter().min().unwrap()
}

/// The largest share that one group has of the cluster at `query`, by counting its members.
fn counted_leader(diagram: &Diagram, numbers: &[u32], query: Point<2>) -> (usize, f64) {
    let members = diagram.members(&diagram.locate(query).unwrap());
    let share = |number: u32| {
        members.iter().filter(|&&row| numbers[row] == number).count() as f64 / members.len() as f64
    };
    let shares =
        (1..=*numbers.iter().max().unwrap()).map(|number| (number as usize - 1, share(number)));
    shares.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn territories(diagram: &Diagram, groups: &Arc<ColouredGroups>, grid: &Grid) -> Territories {
    let (colours, mode) =
        (&ClusterColours::new(diagram.sites()), SampleMode::of(Layer::Groups, false, None));
    let source = PictureSource {
        diagram,
        colours,
        projection: &crate::scene::Projection::IDENTITY,
        mode,
        keeps_corners: false,
    };
    let picture = Picture::new(source, grid.clone(), Job::default().step(1.0)).unwrap();
    let colouring = &Colouring::new(GROUPS, Hues::Groups(groups.clone()), diagram, &picture);
    let mut samples = TerritorySamples::new(grid.size(), 1.0);
    Raster { colouring, emphasis: None, line_width: 1, rows_below: 0 }
        .sample_territories(&picture, &mut samples);
    samples.trace(groups, grid, &Projection::IDENTITY)
}

fn holds(loops: &[Loop], position: Point<2>) -> bool {
    loops.iter().filter(|corners| loop_contains(corners, position)).count() % 2 == 1
}

#[test]
fn a_territory_has_its_groups_hue_and_contested_space_is_grey() {
    let points = blobs(400);
    let paper = crate::testing::paper_at_beta(Model::Density, 0.45);
    for settings in [Settings::default(), certified(Model::Nearest, 0.1), paper] {
        let points = &points[..if settings == paper { 60 } else { 400 }].to_vec();
        let (diagram, grid) = (
            diagram(points, settings),
            Grid::new(VIEW, [if settings == paper { 120 } else { 600 }; 2]),
        );
        let groups = coloured(&diagram, None);
        let bare = DiagramFigure::bare(&diagram, VIEW, PageSize::of_pixels(grid.size()));
        let (numbers, hues) = (groups.groups.numbers(), Hues::Groups(groups));
        let figure = DiagramFigure { style: GROUPS, stretch: true, hues, ..bare };
        let image = page(&figure, FigureFormat::Png).image();
        let (mut owned, mut contested) = (0, 0);
        for pixel @ [column, row] in grid.whole().pixels().step_by(grid.size()[0] as usize / 7) {
            let cell = diagram.locate(grid.centre(pixel)).unwrap();
            if settings == paper || cell.bounds().is_none_or(|cube| cube.side() >= grid.pixel()) {
                let colour =
                    image.pixels[((image.size[1] - 1 - row) * image.size[0] + column) as usize];
                let (_, share) = counted_leader(&diagram, &numbers, grid.centre(pixel));
                assert!(share < 0.93 || chroma(colour) > 30, "{share} {colour:?} {settings:?}");
                assert!(share > 0.6 || chroma(colour) < 4, "{share} {colour:?} {settings:?}");
                (owned, contested) =
                    (owned + usize::from(share >= 0.93), contested + usize::from(share <= 0.6));
            }
        }
        assert!(
            owned > 20 && (contested > 20 || settings.model == Model::Nearest),
            "{owned} {contested}"
        );
    }
}

#[test]
fn outlines_follow_the_territories_and_each_has_a_label_of_its_own() {
    let (diagram, grid) = (shapes(1500), Grid::new(Bounds::new([0.0; 2], [1.0; 2]), [600, 600]));
    for count in [7, 30] {
        let groups = coloured(&diagram, Some(count));
        let (found, numbers) = (territories(&diagram, &groups, &grid), groups.groups.numbers());
        let (mut samples, mut agreed) = (0, 0);
        for pixel in grid.whole().pixels().step_by(211) {
            let position = pixel.map(|along| f64::from(along) + 0.5);
            let inside: Vec<usize> =
                (0..count).filter(|&group| holds(&found.outlines[group], position)).collect();
            let (leader, share) = counted_leader(&diagram, &numbers, grid.centre(pixel));
            assert!(inside.len() <= 1);
            samples += 1;
            agreed += usize::from(inside.first() == (share >= 0.9).then_some(&leader));
        }
        assert!(agreed * 100 >= samples * 94, "{agreed} of {samples}");
        assert_eq!(found.labels.len(), count);
        for (index, label) in found.labels.iter().enumerate() {
            match label.leader {
                Some(end) => assert_eq!(
                    groups.groups.nearest_to(grid.world_from_pixel(end)),
                    Some(label.group)
                ),
                None => assert!(holds(&found.outlines[label.group], label.plate.centre())),
            }
            assert!(
                found.labels[..index]
                    .iter()
                    .all(|other| other.plate.overlap(&label.plate).is_none())
            );
        }
    }
}

#[test]
fn hues_differ_and_hold_still_as_the_number_of_groups_changes_or_a_point_moves() {
    let at = |coloured: &ColouredGroups, position: Point<2>, palette: Palette| {
        coloured.swatch(coloured.groups.nearest_to(position).unwrap(), &Style { palette, ..GROUPS })
    };
    let peaks = |groups: &Groups| {
        (0..groups.list.len()).map(|group| groups.peak(group)).collect::<Vec<_>>()
    };
    let mut points = blobs(500);
    let before = diagram(&points, Settings::default());
    points[0].0 = [0.95, 0.5];
    let moved = coloured(&diagram(&points, Settings::default()), None);
    for palette in [Palette::Full, Palette::Safe] {
        for count in 1..10 {
            let [fewer, more] = [count, count + 1].map(|count| coloured(&before, Some(count)));
            assert!(
                peaks(&fewer.groups)
                    .into_iter()
                    .all(|peak| at(&fewer, peak, palette) == at(&more, peak, palette))
            );
        }
        let natural = coloured(&before, None);
        let colours: Vec<Rgba> =
            peaks(&natural.groups).into_iter().map(|peak| at(&natural, peak, palette)).collect();
        assert!(
            peaks(&natural.groups)
                .into_iter()
                .map(|peak| at(&moved, peak, palette))
                .eq(colours.iter().copied())
        );
        assert_eq!(colours.len(), 5);
        assert!(
            (0..5).all(|a| (0..a).all(|b| difference(colours[a], colours[b]) > 20)),
            "{colours:?}"
        );
    }
}

#[test]
fn a_hundred_points_or_fewer_and_the_vector_model_keep_their_own_hues() {
    for (count, model, is_same) in
        [(100, Model::Density, true), (40, Model::Vector, true), (111, Model::Density, false)]
    {
        let diagram = diagram(&blobs(count), certified(model, 0.1));
        let [groups, cluster] = [Layer::Groups, Layer::Cluster]
            .map(|layer| image(&diagram, SIZE, Style { layer, ..Style::default() }));
        assert_eq!(groups == cluster, is_same, "{count} points, {model:?}");
    }
}

#[test]
fn outlines_are_paths_and_the_legend_gives_each_groups_size() {
    let (diagram, decorations) = (
        diagram(&blobs(200), Settings::default()),
        Decorations { legend: true, ..Decorations::default() },
    );
    let svg = |territories: bool| {
        let mut svg = Vec::new();
        with_figure(
            &diagram,
            [600, 400],
            Style { territories, ..GROUPS },
            &decorations,
            |figure| page(figure, FigureFormat::Svg).write(FigureFormat::Svg, &mut svg).unwrap(),
        );
        String::from_utf8(svg).unwrap()
    };
    let (with, without, groups) = (svg(true), svg(false), coloured(&diagram, None));
    for (index, group) in groups.groups.list.iter().enumerate() {
        let [red, green, blue, _] = groups.ink(index, &GROUPS);
        let strokes =
            |svg: &str| svg.matches(&format!("stroke=\"#{red:02x}{green:02x}{blue:02x}\"")).count();
        assert_eq!(strokes(&with), strokes(&without) + 2, "an outline and a label's edge");
        assert!(without.contains(&format!(">{}</text>", group.aggregate.rows)));
    }
    assert!(with.contains(">Contested</text>"));
}

#[test]
fn the_cells_show_through_any_crowd_of_dots() {
    for count in [10_000, 1_000_000] {
        let points = Pattern::Blobs.points(count, 1);
        let (dots, mut image) =
            (Dots::new(count, 1.0, &GROUPS, 1.0), Image::filled([600, 600], [255; 4]));
        let centres = points
            .iter()
            .map(|point| (point.map(|along| 600.0 * along.clamp(0.0, 1.0) as f32), 1.0));
        page::draw_on(&dots.marks(dots.discs(centres, image.size)), &mut image);
        let darkness = |centre: Point<2>| {
            let pixels = Grid::new(Bounds::new([0.0; 2], [1.0; 2]), image.size).whole().pixels();
            let near: Vec<_> =
                pixels.filter(|pixel| distance(pixel.map(f64::from), centre) < 12.0).collect();
            near.iter()
                .map(|&[x, y]| 1.0 - f64::from(image.pixels[(y * 600 + x) as usize][0]) / 255.0)
                .sum::<f64>()
                / near.len() as f64
        };
        let [core, fringe] = [[312.0, 282.0], [312.0, 335.0]].map(darkness);
        assert!(core < 0.4 && core > 1.2 * fringe && fringe > 0.005, "{count}: {core} {fringe}");
    }
}

#[test]
fn a_cluster_is_coloured_from_the_groups_of_earlier_points_until_new_ones_come() {
    let mut points = blobs(200);
    let earlier = GroupHierarchy::new(
        diagram(&points, Settings::default()).sites().unwrap(),
        &Job::default(),
    )
    .unwrap()
    .cut(None, 0.0);
    points.push(([0.2, 0.12], 1.0));
    let later = diagram(&points, Settings::default());
    let members = later.members_of(&later.locate([0.2, 0.1201]).unwrap(), [0.2, 0.1201]);
    assert_eq!(
        earlier.leader(&later, &members, 0.0).unwrap().owner(),
        earlier.nearest_to([0.2, 0.25])
    );
}

#[test]
fn no_label_hides_a_tight_group_and_no_outline_round_one_has_steps() {
    let centres = [[0.1, 0.1], [0.9, 0.2], [0.4, 0.8], [0.5, 0.4], [0.507, 0.405]];
    let near = |(index, at): (usize, &Point<2>)| {
        [0, 1].map(|axis| centres[index % 5][axis] + 0.004 * at[axis])
    };
    let points: Vec<_> = Pattern::Uniform.points(1000, 3).iter().enumerate().map(near).collect();
    let diagram = diagram(&points.iter().map(|&at| (at, 1.0)).collect(), Settings::default());
    let grid = Grid::new(Bounds::new([0.0; 2], [1.0; 2]), [700, 700]);
    let found = territories(&diagram, &coloured(&diagram, Some(5)), &grid);
    assert_eq!(found.labels.len(), 5);
    assert!(found.labels.iter().any(|label| label.leader.is_some()));
    for label in &found.labels {
        assert!(points.iter().all(|&at| !label.plate.contains(grid.pixel_from_world(at))));
    }
    // A smooth loop turns once round in all, and each step would add half a turn.
    for corners in
        found.outlines.iter().flatten().filter(|it| crate::geometry::signed_area(it) > 5000.0)
    {
        let heading = |index: usize| {
            let [from, to] = [index, index + 1].map(|index| corners[index % corners.len()]);
            (to[1] - from[1]).atan2(to[0] - from[0])
        };
        let turn = |index: usize| (heading(index + 1) - heading(index)).cos().acos();
        let turns = (0..corners.len()).map(turn).sum::<f64>() / std::f64::consts::TAU;
        assert!(turns < 2.0, "{turns}");
    }
}

#[test]
fn points_in_no_group_are_plainly_not_contested_ground() {
    for theme in [crate::scene::Theme::Light, crate::scene::Theme::Dark] {
        let (style, fill) =
            (Style { theme, ..GROUPS }, crate::render::groups::GroupFill::CONTESTED);
        assert!(fill.of_noise(&style)[1].abs_diff(fill.grey(&style)[1]) >= 30);
    }
}
