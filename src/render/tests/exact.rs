//! The exact diagram, held against brute force.

use super::*;
use crate::geometry::{distance_to_loop, loop_contains, signed_area};
use crate::testing::oracle::Oracle;

const SIDE: u32 = 1200;

fn scattered(count: usize, seed: u64) -> Weighted<2> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| ([random.f64(), random.f64()], 0.5 + random.f64())).collect()
}

/// Every place is in exactly one region, whose cluster is the best there unless a border is within
/// a tenth of a pixel.
fn check_regions(points: &Weighted<2>, settings: Settings) {
    let (diagram, grid) = (diagram(points, settings), Grid::new(VIEW, [SIDE; 2]));
    let exact = ExactDiagram::new(&diagram, &grid, Job::default().step(1.0)).unwrap();
    let regions: Vec<_> = (exact.unions(Some).into_iter())
        .map(|(label, curves)| {
            let loops: Vec<_> = curves.iter().map(|curve| curve.flattened(48)).collect();
            let rows = diagram.sites().unwrap().rows_of(&exact.members(label));
            (rows, Bounds::of(loops.iter().flatten().copied()), loops)
        })
        .collect();
    let area: f64 = regions.iter().flat_map(|region| &region.2).map(|it| signed_area(it)).sum();
    assert!(
        (area.sqrt() - 1204.0).abs() < 0.1,
        "the regions tile the grid, of side {}",
        area.sqrt()
    );

    let mut random = fastrand::Rng::with_seed(1);
    let mut near_borders = Vec::new();
    for corners in regions.iter().flat_map(|region| &region.2) {
        let corner = corners[random.usize(..corners.len())];
        near_borders.push(corner.map(|along| along + random.f64() - 0.5));
    }
    let anywhere = (0..1000).map(|_| [0; 2].map(|_| random.f64() * f64::from(SIDE)));
    let is_in_view = |at: &[f64; 2]| at.iter().all(|along| (0.0..f64::from(SIDE)).contains(along));
    for pixel in anywhere.chain(near_borders).filter(is_in_view) {
        let query = [0, 1].map(|axis| VIEW.min[axis] + pixel[axis] * grid.step()[axis]);
        let mut holding = regions.iter().filter(|(_, bounds, loops)| {
            bounds.contains(pixel)
                && loops.iter().filter(|it| loop_contains(it, pixel)).count() % 2 == 1
        });
        let (rows, _, loops) = holding.next().expect("every place is in a region");
        if loops.iter().all(|corners| distance_to_loop(corners, pixel) > 0.1) {
            let ratio = Oracle::at(query, points, &settings).ratio(rows);
            assert!(holding.next().is_none(), "{settings:?}: two regions hold {pixel:?}");
            assert!(ratio > 1.0 - 1e-12, "{settings:?}: {rows:?} has {ratio} at {pixel:?}");
        }
    }
}

#[test]
fn each_region_has_the_best_cluster_in_every_model() {
    for &model in Model::ALL {
        check_regions(&scattered(7, 3), Settings { exponent: 1.5, ..certified(model, 0.5) });
    }
}

#[test]
fn thirty_points_and_a_least_weight_are_traced() {
    check_regions(&scattered(30, 4), Settings::default());
    check_regions(&scattered(9, 5), Settings { min_weight: Some(2.5), ..Settings::default() });
}

#[test]
fn symmetric_collinear_and_repeated_points_are_traced() {
    let square = unweighted([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 1.0]]);
    let row = unweighted([[0.0, 0.5], [0.5, 0.5], [1.0, 0.5]]);
    for points in [square, row, unweighted([[0.5, 0.5]])] {
        for model in [Model::Density, Model::Vector] {
            check_regions(&points, certified(model, 0.5));
        }
    }
}

#[test]
fn an_exact_figure_is_all_curves_and_can_show_the_cells() {
    let diagram = diagram(&blobs(3), certified(Model::Vector, 0.3));
    let svg = |cells_over_exact| {
        let style = Style { exact: true, cells_over_exact, ..PLAIN };
        String::from_utf8(encoded(&diagram, FigureFormat::Svg, style, &Decorations::default()))
            .unwrap()
    };
    let (plain, with_cells) = (svg(false), svg(true));
    let curves = plain.split(" d=\"").skip(1).map(|rest| rest.matches('C').count()).sum::<usize>();
    assert!(!plain.contains("<image") && (20..600).contains(&curves), "{curves} curves");
    assert!(!plain.contains('H') && with_cells.matches('H').count() > 50, "cells are boxes");
}

#[test]
fn a_view_too_small_for_doubles_is_refused() {
    let diagram = diagram(&blobs(3), Settings::default());
    let grid = Grid::new(Bounds::around([0.5, 0.5], 1e-12), [100, 100]);
    let error = ExactDiagram::new(&diagram, &grid, Job::default().step(1.0)).err().unwrap();
    assert!(error.to_string().contains("too small"));
}
