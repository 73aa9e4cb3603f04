use super::folding::fold;
use super::*;
use crate::diagram::{Exploration, StepResult};
use crate::job::Job;
use crate::points::Pattern;
use crate::render::{
    ClusterColours, Decorations, FigureFormat, Highlights, Hues, Mark, PageSize, font,
};
use crate::scene::{Dataset, Projection, Style, Theme};
use crate::{Diagram, Engine, Model, PointSet, Settings};
use std::sync::Arc;

const FOUR: [[f64; 2]; 4] = [[0.0, 0.0], [0.25, 0.9], [1.3, 0.6], [-0.1, 0.35]];

struct Fixture {
    points: Dataset,
    diagram: Diagram,
    colours: ClusterColours,
}

impl Fixture {
    fn new(points: &[[f64; 2]], settings: Settings) -> Self {
        let diagram = Diagram::new(PointSet::new(points.to_vec()).unwrap(), settings).unwrap();
        let colours = ClusterColours::new(diagram.sites());
        Self { points: Dataset::plain(points.to_vec()), diagram, colours }
    }

    fn source(&self) -> TreeSource<'_> {
        TreeSource {
            diagram: &self.diagram,
            projection: &Projection::IDENTITY,
            points: &self.points,
            colours: &self.colours,
            hues: &Hues::Position,
            regions: None,
            style: Style::default(),
        }
    }

    fn nodes(&self, pin: [f64; 2], open_siblings: usize) -> BoxNodes {
        let exploration =
            Exploration { pin: Some(pin), guide: pin, open_siblings, toggled: Vec::new() };
        BoxNodes::new(self.source(), &exploration, &Job::default()).unwrap()
    }

    fn svg(
        &self,
        kind: TreeKind,
        at: Option<[f64; 2]>,
        pixels: [u32; 2],
    ) -> Result<String, crate::Error> {
        let decorations = &Decorations {
            title: "A tree".into(),
            legend: true,
            caption: true,
            ..Decorations::default()
        };
        let figure = TreeFigure {
            kind,
            diagram: &self.diagram,
            projection: &Projection::IDENTITY,
            points: &self.points,
            size: PageSize::of_pixels(pixels),
            style: Style::default(),
            hues: Hues::Position,
            regions: None,
            decorations: &Decorations {
                highlights: Highlights { pin: at, ..Highlights::default() },
                ..decorations.clone()
            },
        };
        let mut bytes = Vec::new();
        figure.page(&Job::default())?.write(FigureFormat::Svg, &mut bytes).unwrap();
        Ok(String::from_utf8(bytes).unwrap())
    }
}

fn drawing() -> Drawing<'static> {
    Drawing::new(Theme::Light, &font::width)
}

/// Each with where it is.
fn texts(drawing: &Drawing<'_>) -> Vec<(String, [f32; 2])> {
    let text = |mark: &Mark| match mark {
        Mark::Text(it) => {
            Some((it.text.clone(), [it.at[0], it.at[1] - 0.5 * font::CAPITAL_HEIGHT * it.size]))
        }
        _ => None,
    };
    drawing.marks.iter().filter_map(text).collect()
}

/// Each gap is wider than the last, so the tree is one chain.
fn chain(count: usize) -> Vec<[f64; 2]> {
    (0..count).map(|index| [(index * index) as f64, 0.0]).collect()
}

#[test]
fn the_drawn_boxes_are_those_that_a_query_walks_and_finds() {
    for (engine, beta) in [(Engine::Certified, None), (Engine::Paper, Some(0.3))] {
        for model in [Model::Density, Model::Vector, Model::Nearest] {
            let fixture =
                Fixture::new(&FOUR, Settings { model, engine, beta, ..Settings::default() });
            let (nodes, trace) = (fixture.nodes([0.4, 0.3], 2), fixture.diagram.trace([0.4, 0.3]));
            let path =
                nodes.path_to([0.4, 0.3]).into_iter().map(|index| nodes.boxes[index].id.cube);
            assert!(path.eq(trace.iter().map(|step| step.cube)), "{model:?} {engine:?}");
            for explored in nodes.boxes.iter().filter(|explored| explored.cell().is_some()) {
                let found = fixture.diagram.locate(explored.id.inside().unwrap()).unwrap();
                assert_eq!(explored.cell(), Some(&found), "{model:?} {engine:?}");
            }
            assert!(
                nodes.rows.iter().all(|row| row.len() <= 12)
                    && nodes.rows.iter().any(|row| row.len() > 4)
            );
        }
    }
}

#[test]
fn a_box_that_shrinks_leaves_a_ring_and_an_inner_box() {
    let settings = Settings { engine: Engine::Paper, beta: Some(0.3), ..Settings::default() };
    let fixture = Fixture::new(&[[0.0, 0.0], [1.0, 0.0], [1e6, 0.0]], settings);
    let nodes = fixture.nodes([0.3, 0.1], 0);
    let shrunk =
        nodes.boxes.iter().find(|it| it.is_open && matches!(it.result, StepResult::Shrank(_)));
    let [ring, inner] = &nodes.boxes[shrunk.unwrap().children.clone()] else {
        panic!("two children")
    };
    assert_eq!(ring.id.hole, Some(inner.id.cube));
    assert_eq!(
        fixture.diagram.members(&fixture.diagram.locate(ring.id.inside().unwrap()).unwrap()),
        [0, 1]
    );
}

#[test]
fn boxes_never_overlap_and_each_is_found_where_it_is_drawn() {
    let fixture = Fixture::new(&FOUR, Settings::default());
    let nodes = fixture.nodes([0.4, 0.3], 2);
    for size in [[330.0, 200.0], [900.0, 800.0]] {
        let whole = BoxLayout::new(&nodes, size, BoxCamera::default());
        for row in &nodes.rows {
            assert!(
                row.windows(2)
                    .all(|pair| whole.rectangle(pair[0]).max[0] < whole.rectangle(pair[1]).min[0])
            );
        }
        let zoomed = BoxLayout::new(&nodes, size, whole.zoomed(2.5, [200.0, 100.0]));
        for layout in [whole, zoomed] {
            for &index in nodes.rows.iter().flatten() {
                let moved = BoxLayout::new(&nodes, size, layout.revealing(index));
                let [x, y] = moved.rectangle(index).centre();
                assert!(
                    x < size[0]
                        && (0.0..size[1]).contains(&y)
                        && moved.box_at([x, y]) == Some(index)
                );
            }
        }
    }
}

#[test]
fn folded_branches_cover_the_leaves_in_sight_once_and_stay_few() {
    let random = &mut fastrand::Rng::with_seed(1);
    for points in [chain(5000), Pattern::Blobs.points(5000, 1), Pattern::Shapes.points(37, 1)] {
        let fixture = Fixture::new(&points, Settings::default());
        let tree = fixture.diagram.distance_tree().unwrap().tree;
        for _ in 0..200 {
            let length = (points.len() as f64).powf(random.f64());
            let window = LeafWindow { start: random.f64() * points.len() as f64, length }
                .within(points.len());
            let per_row = (window.length / 30.0).ceil() as usize;
            let branches = fold(tree, window, per_row);
            let tips = branches
                .iter()
                .filter(|it| it.kind != BranchKind::Open && window.meets(&it.leaves));
            let mut tips: Vec<_> = tips.map(|branch| branch.leaves.clone()).collect();
            tips.sort_by_key(|leaves| leaves.start);
            assert!(tips.windows(2).all(|pair| pair[0].end == pair[1].start), "{window:?}");
            assert!(
                tips[0].start as f64 <= window.start
                    && tips[tips.len() - 1].end as f64 >= window.end() - 1e-9
            );
            assert!(tips.iter().all(|leaves| leaves.len() <= 2 * per_row), "{window:?}");
            assert!(branches.len() < 250, "{} branches in {window:?}", branches.len());
        }
    }
}

#[test]
fn leaves_have_their_names_and_nodes_lie_at_their_distances() {
    let mut fixture =
        Fixture::new(&[[0.0, 0.0], [1.0, 0.0], [4.0, 0.0], [4.0, 0.0]], Settings::default());
    fixture.points.labels = Some(Arc::new(["Ash", "", "Elm", "Oak"].map(String::from).to_vec()));
    let mut drawing = drawing();
    let tree =
        Dendrogram::new(fixture.source(), LeafWindow::whole(3), [500.0, 300.0], &drawing).unwrap();
    tree.draw(&LitLeaves::default(), &mut drawing);
    let texts = texts(&drawing);
    let at = |wanted: &str| texts.iter().rfind(|(text, _)| text == wanted).unwrap().1;
    assert!(
        texts.iter().any(|(text, at)| text == "1" && at[1] < 250.0),
        "a point with no label has its number"
    );
    assert_eq!(tree.label(&tree.branches[tree.branch_at(at("Elm, Oak")).unwrap()]), "Elm, Oak");
    let open =
        (0..tree.branches.len()).filter(|&index| tree.branches[index].kind == BranchKind::Open);
    for (index, tick) in open.zip(["3", "1"]) {
        assert!((tree.position(index)[0] - at(tick)[0]).abs() < 0.01);
        assert_eq!(tree.branch_at(tree.position(index)), Some(index));
    }
}

#[test]
fn the_labels_of_a_large_tree_never_touch_and_any_leaf_can_be_revealed() {
    let fixture = Fixture::new(&Pattern::Blobs.points(20_000, 1), Settings::default());
    let (view, whole) = (fixture.diagram.distance_tree().unwrap(), LeafWindow::whole(20_000));
    let labels = |window: LeafWindow| {
        let mut drawing = drawing();
        let tree =
            Dendrogram::new(fixture.source(), window.within(20_000), [500.0, 500.0], &drawing);
        tree.unwrap().draw(&LitLeaves::default(), &mut drawing);
        assert!(drawing.marks.len() < 1000);
        let mut labels = texts(&drawing);
        labels.retain(|(_, at)| at[1] < 464.0);
        labels.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
        assert!(
            labels.len() > 15 && labels.windows(2).all(|pair| pair[1].1[1] - pair[0].1[1] >= 12.0)
        );
        labels
    };
    assert!(labels(whole).iter().any(|(text, _)| text.ends_with(" points")));
    for position in [0, 7777, 19_999] {
        let row = view.sites.rows_of(&view.tree.sites(view.tree.root())[position..=position])[0];
        let window = whole.revealing(&(position..position + 1), Dendrogram::labelled_leaves(500.0));
        assert!(labels(window).iter().any(|(text, _)| *text == row.to_string()), "leaf {position}");
    }
}

#[test]
fn a_figure_holds_the_tree_with_its_words() {
    let fixture = Fixture::new(&FOUR, Settings::default());
    let boxes = fixture.svg(TreeKind::Box, Some([0.25, 0.8]), [800, 800]).unwrap();
    assert!(
        ["A tree", "Box side", "{1}", "Path to the pin", "Pinned at (0.25, 0.8)"]
            .iter()
            .all(|text| boxes.contains(text))
    );
    let distances = fixture.svg(TreeKind::Distance, None, [800, 600]).unwrap();
    assert!(distances.contains("Joining distance") && !distances.contains("Folded"));
    let large = Fixture::new(&chain(500), Settings::default());
    assert!(large.svg(TreeKind::Distance, None, [800, 600]).unwrap().contains("Folded"));
}

#[test]
fn a_box_tree_too_deep_for_its_page_says_what_it_leaves_out() {
    let fixture = Fixture::new(&[[0.0, 0.0], [1e-40, 0.0], [1.0, 0.0]], Settings::default());
    let svg = fixture.svg(TreeKind::Box, Some([0.0, 0.0]), [800, 600]).unwrap();
    let depth = fixture.diagram.locate([0.0, 0.0]).unwrap().depth;
    assert!(depth > 130 && svg.contains("levels left out") && svg.contains(&format!(">{depth}<")));
}

#[test]
fn a_tree_that_cannot_be_drawn_is_refused_with_the_reason() {
    let fixture = Fixture::new(&FOUR, Settings::default());
    let lone = Fixture::new(&[[1.0, 1.0], [1.0, 1.0]], Settings::default());
    for (result, reason) in [
        (fixture.svg(TreeKind::Box, Some([1e9, 0.0]), [800, 600]), "outside the root box"),
        (fixture.svg(TreeKind::Box, None, [60, 600]), "too small"),
        (fixture.svg(TreeKind::Distance, None, [1, 1]), "too small"),
        (lone.svg(TreeKind::Distance, None, [800, 600]), "at least two points"),
    ] {
        assert!(result.unwrap_err().to_string().contains(reason), "{reason}");
    }
}

#[test]
fn a_label_that_points_share_comes_with_the_number() {
    let mut fixture = Fixture::new(&FOUR, Settings::default());
    fixture.points.labels = Some(Arc::new(["oak", "", "elm", "oak"].map(String::from).to_vec()));
    assert_eq!(
        [0, 1, 2, 3].map(|row| fixture.source().name_of(row)),
        ["oak (0)", "1", "elm", "oak (3)"]
    );
}
