use super::*;
use crate::points::Pattern;
use crate::render::Tint;
use crate::testing::{certified, diagram, paper_at_beta};
use crate::{Model, Settings};

const NINE: [Point<2>; 9] = [
    [1.0, 1.0],
    [1.1, 1.04],
    [1.02, 1.13],
    [4.0, 0.6],
    [5.5, 2.5],
    [3.2, 3.0],
    [0.8, 4.2],
    [3.0, 5.2],
    [5.6, 5.0],
];

fn construction(
    points: &[Point<2>],
    settings: Settings,
    pin: Option<Point<2>>,
) -> (Diagram, Construction) {
    let diagram = diagram(&points.iter().map(|&at| (at, 1.0)).collect(), settings);
    let source = (&Dataset::plain(points.to_vec()), &Projection::IDENTITY);
    let construction = Construction::new(&diagram, source, pin, &Job::new()).unwrap();
    (diagram, construction)
}

fn marked(step: &Step, wanted: Tint) -> Vec<Point<2>> {
    let of_one = |annotation: &Annotation| match annotation {
        Annotation::Points(points, tint) if *tint == wanted => {
            points.iter().map(|it| it.position).collect()
        }
        _ => Vec::new(),
    };
    let mut all: Vec<Point<2>> = step.highlights.of_trees.iter().flat_map(of_one).collect();
    all.sort_by(|a, b| a.partial_cmp(b).unwrap());
    all
}

#[test]
fn the_assignment_and_the_result_mark_the_cluster_that_a_query_gives() {
    let pins = [None, Some([2.4, 2.1]), Some([1.0001, 1.0]), Some([1.0, 1.0]), Some([1e9, 0.0])];
    for &model in Model::ALL {
        for settings in [certified(model, 0.1), paper_at_beta(model, 0.4)] {
            for (points, pin) in
                [&NINE[..], &NINE[2..5]].into_iter().flat_map(|it| pins.map(|pin| (it, pin)))
            {
                let (diagram, Construction { pin, steps }) = construction(points, settings, pin);
                let members = diagram.members(&diagram.locate(pin).unwrap());
                let mut expected: Vec<Point<2>> = members.iter().map(|&row| points[row]).collect();
                expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
                let of_assignment = steps.iter().rfind(|step| step.chapter == Chapter::Assignment);
                for step in of_assignment.into_iter().chain(steps.last()) {
                    assert_eq!(marked(step, Tint::Member), expected, "{settings:?} {pin:?}");
                }
                assert!(steps.is_sorted_by_key(|step| step.chapter as u8));
                for step in &steps {
                    let all = [Tint::Member, Tint::Pair].map(|tint| marked(step, tint)).concat();
                    assert!(all.iter().all(|&at| step.view.contains(at)), "{}", step.sentence);
                    assert!(
                        !step.sentence.contains("NaN") && !step.sentence.contains(" inf "),
                        "{}",
                        step.sentence
                    );
                }
            }
        }
    }
}

#[test]
fn every_point_is_recorded_once_on_the_way_to_a_type_two_cell() {
    let (_, built) = construction(&NINE, paper_at_beta(Model::Density, 0.4), Some([2.4, 2.1]));
    let recordings = built.steps.iter().filter(|step| step.in_paper == "Algorithm 2, step 2");
    let mut recorded: Vec<Point<2>> =
        recordings.flat_map(|step| marked(step, Tint::Pair)).collect();
    assert_eq!(recorded.len(), 9);
    recorded.retain(|at| !NINE.contains(at));
    assert!(recorded.is_empty());
    assert_eq!(
        built.steps.iter().filter(|step| step.sentence.starts_with("The shortest edge")).count(),
        8
    );
}

#[test]
fn a_place_beside_a_tight_clump_shows_the_shrink() {
    let points = [[0.0, 0.0], [1e-5, 0.0], [5.0, 5.0], [-4.0, 3.0]];
    let (_, built) = construction(&points, paper_at_beta(Model::Vector, 0.4), Some([2e-5, 1e-5]));
    assert!(built.steps.iter().any(|step| step.in_paper == "Algorithm 2, step 4.1.2"));
}

#[test]
fn ten_thousand_points_take_about_as_many_steps_as_a_few() {
    let points = Pattern::Blobs.points(10_000, 1);
    for settings in [certified(Model::Density, 0.1), paper_at_beta(Model::Vector, 0.4)] {
        let count =
            construction(&points, settings, Some(points[0].map(|it| it + 1e-3))).1.steps.len();
        assert!((15..70).contains(&count), "{count}");
    }
}
