//! A user's own model keeps the promise, and a faulty one is an error.

use super::agreement::{grid_over, view};
use super::*;
use crate::diagram::Sampling;
use crate::testing::inputs::{awkward, uniform, unweighted, varied};
use crate::testing::models::*;
use crate::testing::{certified, paper_at_beta};
use crate::{CustomModel, Engine, Error, Job, Member, Model, Next, PointSet, Settings};
use std::ops::ControlFlow;

fn diagram_of<const D: usize>(
    model: impl CustomModel<D> + 'static,
    points: &Weighted<D>,
    settings: Settings,
) -> Result<Diagram<D>, Error> {
    Diagram::of_model(PointSet::weighted(points.iter().copied())?, model, settings, &Job::new())
}

/// Holds `count` cells of one of the two models against all subsets, at their corners and inside.
pub(super) fn check_custom<const D: usize>(
    is_pair: bool,
    points: &Weighted<D>,
    epsilon: f64,
    count: usize,
    seed: u64,
) -> Result<usize, String> {
    let settings = certified(Model::Density, epsilon);
    let (diagram, formula): (_, Formula) = match is_pair {
        true => (diagram_of(Pair, points, settings), log_pair),
        false => (diagram_of(MeanDistance, points, settings), log_mean_distance),
    };
    let diagram = diagram.map_err(|error| error.to_string())?;
    let (mut random, mut checked) = (Rng::with_seed(seed), 0);
    for _ in 0..count {
        let query = query_near(points, &mut random);
        let cell = diagram.locate(query).map_err(|error| error.to_string())?;
        let members = diagram.members(&cell);
        for query in [queries_in(&cell, &mut random), vec![query]].concat() {
            let ratio = ratio_to_all_subsets(formula, points, &members, query);
            if !(ratio >= cell.guarantee() - 1e-10 && cell.guarantee() >= 1.0 - epsilon) {
                return Err(format!("ratio {ratio} at {query:?} in {cell:?}, of {points:?}"));
            }
            checked += 1;
        }
    }
    Ok(checked)
}

/// The first `most` distinct positions.
pub(super) fn few_of<const D: usize>(points: Weighted<D>, most: usize) -> Weighted<D> {
    let is_new = |&index: &usize| points[..index].iter().all(|before| before.0 != points[index].0);
    (0..points.len()).filter(is_new).take(most).map(|index| points[index]).collect()
}

#[test]
fn two_models_keep_the_promise_against_all_subsets() {
    for is_pair in [false, true] {
        for (seed, epsilon) in (0..).zip([0.1, 0.9, 0.3, 0.01, 0.5, 0.1]) {
            check_custom(is_pair, &varied::<2>(3 + seed as usize, seed), epsilon, 60, seed)
                .unwrap();
            check_custom(is_pair, &varied::<3>(5, seed), epsilon, 15, seed).unwrap();
            check_custom(is_pair, &varied::<4>(5, seed), epsilon, 8, seed).unwrap();
        }
        for (name, points) in awkward() {
            check_custom(is_pair, &few_of(points, 5), 0.2, 20, 1)
                .unwrap_or_else(|problem| panic!("{name}: {problem}"));
        }
    }
}

#[test]
fn every_cell_keeps_the_promise_and_some_are_not_the_best() {
    let points = vec![([0.0, 0.0], 1.0), ([1.0, 0.0], 2.0), ([1.0, 0.001], 1.5)];
    let diagram = diagram_of(Pair, &points, paper_at_beta(Model::Custom, 0.45)).unwrap();
    let (mut random, mut worst) = (Rng::with_seed(1), 1.0f64);
    for cell in all_cells(&diagram) {
        let members = diagram.members(&cell);
        for query in queries_in(&cell, &mut random) {
            worst = worst.min(ratio_to_all_subsets(log_pair, &points, &members, query));
        }
    }
    let promised = 0.55 * (2.0 - 0.85f64.powi(-2)).powi(2);
    assert!((1.0 - diagram.proved_epsilon().unwrap() - promised).abs() < 1e-12);
    assert!((promised..0.95).contains(&worst), "{worst}");
}

#[test]
fn a_far_cell_takes_only_the_best_part_of_its_node() {
    let points = vec![([0.0, 0.0], 5.0), ([1.0, 0.0], 1.0), ([0.0, 1.0], 4.0), ([1.0, 1.0], 2.0)];
    let diagram = diagram_of(Pair, &points, Settings::default()).unwrap();
    let (far, settings) = ([1e40, 0.0], diagram.settings());
    let cell = diagram.locate(far).unwrap();
    assert_eq!((cell.bounds(), diagram.members(&cell)), (None, vec![0, 2]));
    assert!((diagram.influence(&cell, far) / (9e-80 / 11.0) - 1.0).abs() < 1e-12);
    assert_eq!((settings.model, settings.engine), (Model::Custom, Engine::Paper));

    let on_a_point = diagram.best_cluster([1.0, 0.0]).unwrap();
    assert_eq!((on_a_point.members(), on_a_point.influence()), (&[1][..], f64::INFINITY));
    let finer = diagram.with_settings(Settings { epsilon: 0.01, ..*settings }).unwrap();
    assert!(finer.beta() < diagram.beta() && finer.model_title() == "Pair");
    assert!(matches!(
        Diagram::new(PointSet::new([far]).unwrap(), *settings),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn every_pixel_of_a_view_keeps_the_promise() {
    for count in [6, 100] {
        let points = varied::<2>(count, 2);
        let diagram = diagram_of(Pair, &points, Settings::default()).unwrap();
        let grid = grid_over(&points, 0.8, 14);
        for sampling in [Sampling::Cells, Sampling::Field, Sampling::Exact] {
            for (pixel, cell, _) in view(&diagram, &grid, sampling) {
                let query = grid.centre(pixel);
                let of = |members: &[usize]| {
                    let away = |at: [f64; 2]| (at[0] - query[0]).hypot(at[1] - query[1]);
                    log_pair(&Vec::from_iter(
                        members.iter().map(|&i| (points[i].1, away(points[i].0))),
                    ))
                };
                let pairs =
                    (0..count).flat_map(|a| (0..a).map(move |b| vec![a, b]).chain([vec![a]]));
                let best = pairs.map(|members| of(&members)).fold(f64::NEG_INFINITY, f64::max);
                assert!((of(&diagram.members(&cell)) - best).exp() >= 0.9, "{sampling:?}");
            }
        }
    }
}

/// [`Pair`], but for one wrong answer.
#[derive(Clone)]
enum Faulty {
    /// For clusters with a member to the left of the query point.
    Influence(f64),
    Instability(f64),
    Domination(f64),
    BestSubset(Vec<usize>),
}

impl CustomModel for Faulty {
    fn influence(&self, cluster: &[Member]) -> f64 {
        match *self {
            Self::Influence(value) if cluster.iter().any(|point| point.offset()[0] < 0.0) => value,
            _ => Pair.influence(cluster),
        }
    }

    fn instability(&self, x: f64) -> f64 {
        if let Self::Instability(value) = *self { value } else { 3.0 * x }
    }

    fn domination_factor(&self, n: f64) -> f64 {
        if let Self::Domination(value) = *self { value } else { n }
    }

    fn best_subset(&self, _: &[Member]) -> Option<Vec<usize>> {
        if let Self::BestSubset(indices) = self { Some(indices.clone()) } else { None }
    }
}

#[test]
fn a_bad_bound_or_subset_is_refused_at_once() {
    for (model, words) in [
        (Faulty::Instability(f64::NAN), "gave NaN"),
        (Faulty::Instability(-0.1), "gave -0.1"),
        (Faulty::Instability(0.3), "too large near 0"),
        (Faulty::Domination(f64::NAN), "`domination_factor(3)` gave NaN"),
        (Faulty::Domination(f64::INFINITY), "gave inf"),
        (Faulty::Domination(-1.0), "gave -1"),
        (Faulty::BestSubset(vec![]), "no point"),
        (Faulty::BestSubset(vec![3]), "the index 3"),
        (Faulty::BestSubset(vec![1, 0, 1]), "twice"),
    ] {
        let error = diagram_of(model, &uniform(3, 1), Settings::default()).unwrap_err();
        assert!(matches!(&error, Error::CustomModel(text) if text.contains(words)), "{error}");
    }
    let error = diagram_of(MeanDistance, &uniform::<2>(17, 1), Settings::default()).unwrap_err();
    assert!(error.to_string().contains("only up to 16"), "{error}");
}

#[test]
fn a_bad_influence_ends_every_call_with_an_error() {
    let (points, job) = (unweighted([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]), &Job::new());
    let grid = grid_over(&points, 1.0, 9);
    let sampled = |diagram: &Diagram, sampling| {
        diagram.sample(&grid, sampling, &agreement::Pixels::default, job.step(1.0)).err()
    };
    type Call<'a> = &'a dyn Fn(&Diagram) -> Option<Error>;
    let calls: [Call; 8] = [
        &|diagram| diagram.locate([0.5, 0.4]).err(),
        &|diagram| diagram.best_cluster([0.5, 0.4]).err(),
        &|diagram| diagram.stats().err(),
        &|diagram| diagram.visit_boxes(job, |_| Next::Descend).err(),
        &|diagram| diagram.visit_cells(grid.bounds(), job, |_| ControlFlow::Continue(())).err(),
        &|diagram| sampled(diagram, Sampling::Cells),
        &|diagram| sampled(diagram, Sampling::Field),
        &|diagram| sampled(diagram, Sampling::Exact),
    ];
    for value in [f64::NAN, -1.0, f64::INFINITY] {
        for (number, call) in calls.iter().enumerate() {
            let diagram =
                diagram_of(Faulty::Influence(value), &points, Settings::default()).unwrap();
            let sound = diagram.locate([-3.0, 0.2]).unwrap();
            let message = call(&diagram).unwrap_or_else(|| panic!("call {number}")).to_string();
            assert!(message.contains(&format!("`influence` gave {value}")), "{message}");
            assert_eq!(diagram.members(&sound), [0, 2]);
        }
    }
}

/// [`Pair`], but with no answer for two members at one position, as if it divided by their distance.
struct NeedsSpread;

impl CustomModel for NeedsSpread {
    fn influence(&self, cluster: &[Member]) -> f64 {
        let is_repeat = |index: usize| {
            cluster[..index].iter().any(|before| before.offset() == cluster[index].offset())
        };
        if (0..cluster.len()).any(is_repeat) { f64::NAN } else { Pair.influence(cluster) }
    }

    fn instability(&self, x: f64) -> f64 {
        CustomModel::<2>::instability(&Pair, x)
    }

    fn domination_factor(&self, n: f64) -> f64 {
        CustomModel::<2>::domination_factor(&Pair, n)
    }
}

#[test]
fn no_two_members_are_ever_at_one_position() {
    for (name, points) in awkward() {
        let points = few_of(points, 5);
        let diagram = diagram_of(NeedsSpread, &points, Settings::default()).expect(name);
        let mut random = Rng::with_seed(1);
        // From the last, rounding alone would bring the points together.
        for query in (0..20).map(|_| query_near(&points, &mut random)).chain([[1e40, -1e40]]) {
            diagram.locate(query).expect(name);
            diagram.best_cluster(query).expect(name);
        }
    }
    crate::check_model(&NeedsSpread).unwrap();
}
