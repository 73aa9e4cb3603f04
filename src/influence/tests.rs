use crate::testing::inputs::{awkward, query_near, unweighted, varied};
use crate::testing::oracle::Oracle;
use crate::testing::{Weighted, certified, diagram, paper};
use crate::{Model, Settings};
use fastrand::Rng;

fn assert_exact<const D: usize>(points: &Weighted<D>, settings: Settings, query: [f64; D]) {
    let diagram = diagram(points, settings);

    let (inspection, oracle) =
        (diagram.inspect(query).unwrap(), Oracle::at(query, points, &settings));
    let subsets = oracle.log_best_of_all_subsets();
    let solved = inspection.best.log10() * std::f64::consts::LN_10;
    for (name, found) in [("solver", solved), ("oracle", oracle.log_best())] {
        assert!(
            found == subsets || (found - subsets).abs() < 1e-9,
            "{name}: {found} against {subsets} at {query:?}, {settings:?}, {points:?}"
        );
    }
}

fn against_all_subsets<const D: usize>() {
    for seed in 0..120 {
        let mut random = Rng::with_seed(seed);
        let points = varied::<D>(random.usize(1..=9), seed);
        let total: f64 = points.iter().map(|point| point.1).sum();
        for &model in Model::ALL {
            let min_weight =
                (model.about().uses_min_weight && seed % 3 == 0).then(|| total * random.f64());
            let exponent = [1.0, 2.0, 2.5, 8.0][random.usize(..4)];
            let settings = Settings { min_weight, exponent, ..certified(model, 0.5) };
            assert_exact(&points, settings, query_near(&points, &mut random));
        }
    }
}

#[test]
fn exact_solvers_match_all_subsets_in_the_plane() {
    against_all_subsets::<2>();
}

#[test]
fn exact_solvers_match_all_subsets_in_space() {
    against_all_subsets::<3>();
}

#[test]
fn exact_solvers_match_all_subsets_on_ties() {
    let lattice = |i: usize| [i % 3, i / 3 % 2, i / 6].map(|along| along as f64);
    let (flat, solid) = (
        unweighted((0..9).map(|i| [(i % 3) as f64, (i / 3) as f64])),
        unweighted((0..12).map(lattice)),
    );
    for step in 0..30 {
        let at = [step % 5, step / 5 % 3, step / 15].map(|along| 0.5 * f64::from(along));
        for &model in Model::ALL {
            assert_exact(&flat, certified(model, 0.5), [at[0], at[1]]);
            assert_exact(&solid, certified(model, 0.5), at);
        }
    }
}

#[test]
fn exact_solvers_match_all_subsets_on_awkward_inputs() {
    let mut random = Rng::with_seed(1);
    for (name, mut points) in awkward() {
        points.truncate(8);
        // There the members are exact, but the distance that is reported is rounded.
        for &model in Model::ALL.iter().filter(|_| name != "the least doubles") {
            assert_exact(&points, certified(model, 0.5), query_near(&points, &mut random));
        }
    }
}

#[test]
fn the_theorem_needs_the_beta_that_the_docs_give() {
    let points = varied::<2>(4, 0);
    for (model, expected) in [
        (Model::Density, 0.0067),
        (Model::Vector, 0.0074),
        (Model::Nearest, 0.0333),
        (Model::Falloff, 0.0067),
    ] {
        let beta = diagram(&points, paper(model, 0.1)).beta().unwrap();
        assert!((beta / expected - 1.0).abs() < 0.02, "{model:?}: {beta}");
        let given = diagram(&points, Settings { beta: Some(beta), ..paper(model, 0.5) });
        assert!((given.proved_epsilon().unwrap() - 0.1).abs() < 1e-9);
    }
    let coarse = Settings { beta: Some(0.1), ..paper(Model::Density, 0.1) };
    assert_eq!(diagram(&points, coarse).proved_epsilon(), None);
}
