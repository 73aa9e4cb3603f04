//! What a diagram says of itself is true: weights, influences, members and fallback pixels.

use super::agreement::{grid_over, view};
use super::*;
use crate::diagram::Sampling;
use crate::points::sum_rounded_up;
use crate::testing::inputs::{uniform, unweighted};
use crate::testing::{certified, diagram, paper, paper_at_beta};
use crate::{Error, Model, PointSet, Settings};
use std::f64::consts::PI;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Points at x = 0, 1, 2 and so on.
fn in_a_row(weights: &[f64]) -> Weighted<2> {
    weights.iter().zip(0..).map(|(&weight, x)| ([f64::from(x), 0.0], weight)).collect()
}

fn with_min_weight(min_weight: f64) -> Settings {
    Settings { min_weight: Some(min_weight), ..Settings::default() }
}

#[test]
fn the_total_weight_as_a_minimum_takes_every_point_however_light() {
    for weights in [
        [1e10, 1.0, 1.0, 1.0],
        [1e15, 1.0, 1.0, 1.0],
        [1e20, 1.0, 1.0, 1.0],
        [1e10, 0.3, 0.1, 0.7],
        [1e50, 1.0, 1e-50, 1e-50],
        [0.1, 0.2, 0.3, 0.7],
    ] {
        let points = in_a_row(&weights);
        let diagram = diagram(&points, with_min_weight(sum_rounded_up(weights)));
        let grid = grid_over(&points, 0.6, 12);
        let pixels = view(&diagram, &grid, Sampling::Field).into_iter().map(|pixel| pixel.1);
        for cell in all_cells(&diagram).into_iter().chain(pixels) {
            assert_eq!(diagram.members(&cell), [0, 1, 2, 3], "{weights:?}");
        }
    }
}

#[test]
fn a_minimum_weight_allows_for_rounding_and_for_no_more() {
    let members = |weights: &[f64], min_weight: f64| {
        let points = PointSet::weighted(in_a_row(weights))?;
        let diagram = Diagram::new(points, with_min_weight(min_weight))?;
        Ok::<_, Error>(diagram.members(&diagram.locate([-0.01, 0.0])?).len())
    };
    assert_eq!(members(&[1e10, 1.0, 1.0, 1.0], 1e10 + 1.0), Ok(2));
    assert_eq!(members(&[1e15, 1.0, 1.0, 1.0], 1e15 + 2.0), Ok(3));
    assert_eq!(members(&[1e10, 0.25, 0.25, 0.25], 1e10 + 0.5), Ok(3));
    assert_eq!(members(&[1e20, 1.0, 1.0, 1.0], 1e20), Ok(1));
    // As doubles, 0.7 + 0.1 is below 0.8, and 7% of 100 is above 7.
    assert_eq!(members(&[0.7, 0.1, 0.1], 0.8), Ok(2));
    assert_eq!(members(&[0.7, 0.1, 1e-50], 0.8), Ok(3));
    assert_eq!(members(&[7.0, 1.0, 1.0], 0.07 * 100.0), Ok(1));
    assert!(matches!(members(&[1e12, 1.0], 1e12 + 2.0), Err(Error::TooLight { .. })));
}

#[test]
fn an_influence_that_fits_a_double_neither_overflows_nor_underflows() {
    let vector = Settings { exponent: 8.0, ..certified(Model::Vector, 0.1) };
    for (settings, weight, distance, expected) in [
        (vector, 1e50, 1e40, 1e-270),
        (vector, 1e-50, 1e-42, 1e286),
        (vector, 1e-50, 1e-40, 1e270),
        (Settings { exponent: 7.5, ..vector }, 1e50, 1e44, 1e-280),
        (Settings::default(), 1e-50, 1e-170, 1e290 / PI),
    ] {
        let diagram = diagram(&vec![([0.0, 0.0], weight)], settings);
        let found = diagram.influence(&diagram.locate([distance, 0.0]).unwrap(), [distance, 0.0]);
        assert!((found / expected - 1.0).abs() < 1e-13, "{found} is not {expected}");
    }
    let (space, far) = (diagram(&vec![([0.0; 3], 1e50)], Settings::default()), [1e110, 0.0, 0.0]);
    let found = space.influence(&space.locate(far).unwrap(), far);
    assert!((found / (0.75e-280 / PI) - 1.0).abs() < 1e-13, "{found}");
}

#[test]
fn a_draft_has_the_same_clusters_and_builds_no_distance_tree() {
    let points = uniform::<2>(40, 1);
    for &model in Model::ALL {
        let sites =
            crate::diagram::Sites::new(PointSet::weighted(points.clone()).unwrap()).unwrap();
        let draft = Diagram::draft(sites.clone(), paper(model, 0.4)).unwrap();
        let [own, whole] = [draft, diagram(&points, certified(model, 0.4))]
            .map(|it| all_cells(&it).into_iter().map(|cell| (cell.bounds(), cell.cluster_id())));
        assert!(own.eq(whole) && sites.trees.exact_linkage_if_built().is_none(), "{model:?}");
    }
}

fn try_members(diagram: &Diagram, cell: &Cell) -> Option<Vec<usize>> {
    catch_unwind(AssertUnwindSafe(|| diagram.members(cell))).ok()
}

#[test]
fn a_cell_of_other_points_is_refused() {
    let ([a, b], none) = ([[0.0, 0.0], [1.0, 0.0]], Weighted::<2>::new());
    let own = diagram(&unweighted([a, a, b]), Settings::default());
    let cell = own.locate(a).unwrap();
    for others in [unweighted([a, b, a]), unweighted([a, a, [2.0, 0.0]]), uniform(9, 1), none] {
        let other = diagram(&others, Settings::default());
        assert_eq!(try_members(&other, &cell), None);
        assert_eq!(try_members(&own, &other.locate(a).unwrap()), None);
        assert!(catch_unwind(AssertUnwindSafe(|| other.influence(&cell, b))).is_err());
    }
}

#[test]
fn a_cell_of_other_settings_gets_its_own_members_or_is_refused() {
    let (points, mut random) = (uniform::<2>(12, 3), Rng::with_seed(1));
    let engines = |&model| [certified(model, 0.2), paper_at_beta(model, 0.4)];
    let diagrams: Vec<_> =
        Model::ALL.iter().flat_map(engines).map(|s| diagram(&points, s)).collect();
    for own in &diagrams {
        for query in (0..25).map(|_| query_near(&points, &mut random)) {
            let cell = own.locate(query).unwrap();
            let may_refuse = own.beta().is_some() && cell.cell_type() == crate::CellType::Two;
            for other in &diagrams {
                let found = try_members(other, &cell);
                assert!(found == Some(own.members(&cell)) || found.is_none() && may_refuse);
            }
        }
    }
}

#[test]
fn pixels_that_the_certified_engine_paints_keep_the_epsilon_of_beta() {
    let points = uniform::<2>(100, 1);
    for &model in Model::ALL {
        // The second gives an ε below any that can be asked for.
        for settings in [paper_at_beta(model, 1e-4), paper_at_beta(model, 1e-6), paper(model, 0.05)]
        {
            let (diagram, grid) = (diagram(&points, settings), grid_over(&points, 0.6, 16));
            let epsilon = diagram.proved_epsilon().unwrap();
            for sampling in [Sampling::Cells, Sampling::Field] {
                for (pixel, cell, _) in view(&diagram, &grid, sampling) {
                    check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], epsilon).unwrap();
                }
            }
        }
    }
}
