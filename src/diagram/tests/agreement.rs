//! A query, a view and a whole walk find the same cells, on one thread or many.

use super::*;
use crate::diagram::{Grid, PixelRect, Sample, Sampling, Sink, StepResult};
use crate::job::Job;
use crate::testing::inputs::{awkward, uniform, unweighted, varied};
use crate::testing::{certified, diagram, on_threads, paper, paper_at_beta};
use crate::{CellType, Error, Model, Settings};

/// Each pixel, its cluster, and whether that is a cell's.
#[derive(Default)]
pub(super) struct Pixels(Vec<([u32; 2], Cell<2>, bool)>);

impl Sink for Pixels {
    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        let (Sample::Cell(cell) | Sample::Fine(cell)) = sample else { panic!("no depth was set") };
        self.0
            .extend(pixels.pixels().map(|pixel| (pixel, *cell, matches!(sample, Sample::Cell(_)))));
    }
}

pub(super) fn view(
    diagram: &Diagram,
    grid: &Grid,
    sampling: Sampling,
) -> Vec<([u32; 2], Cell<2>, bool)> {
    let sinks = diagram.sample(grid, sampling, &Pixels::default, Job::default().step(1.0)).unwrap();
    let mut pixels: Vec<_> = sinks.into_iter().flat_map(|sink| sink.0).collect();
    pixels.sort_by_key(|&([column, row], ..)| (row, column));
    assert!(pixels.iter().map(|pixel| pixel.0).eq(grid.whole().pixels()), "each pixel comes once");
    pixels
}

pub(super) fn grid_over(points: &Weighted<2>, zoom_out: f64, size: u32) -> Grid {
    let bounds = Bounds::of(points.iter().map(|point| point.0));
    Grid::new(
        Bounds::around(bounds.centre(), bounds.side().max(1e-300) * zoom_out),
        [size, size - 3],
    )
}

fn both_engines() -> impl Iterator<Item = Settings> {
    Model::ALL.iter().flat_map(|&model| [certified(model, 0.1), paper_at_beta(model, 0.45)])
}

#[test]
fn a_query_finds_the_cell_that_the_whole_walk_does() {
    for settings in both_engines() {
        let count = if settings.beta.is_some() { 5 } else { 70 };
        let diagram = diagram(&varied::<2>(count, 1), settings);
        for cell in all_cells(&diagram).into_iter().skip(1).step_by(37) {
            let piece = cell.bounds().unwrap().without(cell.hole().as_ref())[0];
            assert_eq!(diagram.locate(piece.min).unwrap(), cell);
        }
    }
}

#[test]
fn a_view_shows_the_cells_that_queries_find() {
    for settings in both_engines() {
        let points = varied::<2>(if settings.beta.is_some() { 6 } else { 60 }, 0);
        let diagram = diagram(&points, settings);
        for zoom_out in [0.05, 0.7, 80.0] {
            let grid = grid_over(&points, zoom_out, 90);
            let cells: Vec<_> =
                view(&diagram, &grid, Sampling::Cells).into_iter().filter(|p| p.2).collect();
            assert!(!cells.is_empty());
            for (pixel, cell, _) in cells.into_iter().step_by(11) {
                assert_eq!(diagram.locate(grid.centre(pixel)).unwrap(), cell);
            }
        }
    }
}

#[test]
fn with_few_points_every_pixel_shows_the_papers_own_cell() {
    for &model in Model::ALL {
        let points = varied::<2>(9, 0);
        let (diagram, grid) = (diagram(&points, paper(model, 0.1)), grid_over(&points, 0.7, 20));
        let pixels = view(&diagram, &grid, Sampling::Cells);
        assert!(pixels.iter().any(|pixel| !pixel.2), "some cells are finer than a pixel");
        for (pixel, cell, _) in pixels {
            assert_eq!(diagram.locate(grid.centre(pixel)).unwrap(), cell);
        }
    }
}

#[test]
fn pixels_finer_than_a_cell_keep_the_promise_at_their_centres() {
    let ordinary = (0..4).map(|seed| ("varied", varied::<2>(400, seed)));
    for (name, points) in ordinary.chain(awkward()) {
        let heavy = Settings {
            min_weight: Some(points[0].1 * (points.len() / 5) as f64),
            ..Settings::default()
        };
        let heavy = heavy
            .min_weight
            .filter(|&least| least < points.iter().map(|p| p.1).sum())
            .map(|_| heavy);
        let all = Model::ALL
            .iter()
            .map(|&model| certified(model, 0.1))
            .chain([paper(Model::Density, 0.1)]);
        for settings in all.chain(heavy) {
            let (diagram, grid) = (diagram(&points, settings), grid_over(&points, 0.6, 24));
            for sampling in [Sampling::Cells, Sampling::Field] {
                for (pixel, cell, _) in view(&diagram, &grid, sampling).into_iter().step_by(13) {
                    check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], 0.1)
                        .unwrap_or_else(|problem| panic!("{name}: {problem}"));
                }
            }
        }
    }
}

#[test]
fn a_pixel_so_near_two_points_that_both_influences_overflow_takes_the_better() {
    for side in [1.0, -1.0] {
        let points =
            vec![([1e-160 * side, 0.0], 1.0), ([2e-160 * side, 0.0], 100.0), ([1.0, 1.0], 1.0)];
        let (diagram, grid) = (
            diagram(&points, Settings::default()),
            Grid::new(Bounds::around([0.0; 2], 1.5), [3, 3]),
        );
        let (pixel, cell, _) = view(&diagram, &grid, Sampling::Cells)[4];
        check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], 0.1).unwrap();
    }
}

#[test]
fn pixels_over_crowded_points_keep_the_promise() {
    let points = unweighted(crate::points::Pattern::Blobs.points(30_000, 3));
    for &model in Model::ALL {
        let (diagram, grid) =
            (diagram(&points, certified(model, 0.1)), grid_over(&points, 0.55, 100));
        let box_tree = diagram.box_tree().unwrap();
        for (pixel, cell, _) in view(&diagram, &grid, Sampling::Cells).into_iter().step_by(53) {
            assert!(
                box_tree.true_ratio(&box_tree.sites_of(&cell), grid.centre(pixel))
                    >= cell.guarantee()
            );
            assert!(cell.guarantee() >= 0.9);
        }
    }
}

#[test]
fn threads_change_nothing() {
    for settings in both_engines() {
        let points = varied::<2>(if settings.beta.is_some() { 5 } else { 150 }, 2);
        let [one, many] = [1, 5].map(|threads| {
            on_threads(threads, || {
                let diagram = diagram(&points, settings);
                (
                    diagram.stats().unwrap(),
                    view(&diagram, &grid_over(&points, 0.6, 150), Sampling::Cells),
                )
            })
        });
        assert!(one == many, "{settings:?}");
        let cells = all_cells(&diagram(&points, settings));
        let clusters: std::collections::HashSet<u64> = cells.iter().map(Cell::cluster_id).collect();
        assert_eq!((one.0.cells, one.0.clusters), (cells.len() as u64, clusters.len() as u64));
    }
}

#[test]
fn a_trace_ends_in_the_cell_that_a_query_finds_and_explains_each_box() {
    let (points, mut random) = (varied::<2>(200, 0), Rng::with_seed(2));
    for settings in both_engines() {
        let diagram = diagram(&points, settings);
        for query in (0..20).map(|_| [random.f64(), random.f64()]) {
            let steps = diagram.trace(query);
            assert_eq!(
                steps.last().unwrap().result,
                StepResult::Stopped(diagram.locate(query).unwrap())
            );
            for step in steps {
                let verdict = step.notes.sentences.last().unwrap().to_lowercase();
                assert!(
                    verdict.contains(if step.result == StepResult::Split {
                        "split"
                    } else {
                        "stopped"
                    }),
                    "{verdict}"
                );
            }
        }
    }
}

#[test]
fn weight_k_gives_the_diagram_of_k_copies() {
    let weighted: Weighted<2> =
        uniform(6, 8).into_iter().zip(1..).map(|(p, k)| (p.0, f64::from(k))).collect();
    let copies =
        unweighted(weighted.iter().flat_map(|&(point, weight)| vec![point; weight as usize]));
    for settings in both_engines() {
        let [by_weight, by_copy] = [&weighted, &copies].map(|points| {
            let diagram = diagram(points, settings);
            let queries = |cell: &Cell<2>| {
                let mut queries: Vec<_> =
                    diagram.members(cell).into_iter().map(|row| points[row].0).collect();
                queries.dedup();
                queries
            };
            let cells = all_cells(&diagram);
            let sample = cells.iter().step_by(9).map(|c| (c.bounds(), c.cell_type(), queries(c)));
            (cells.len(), sample.collect::<Vec<_>>())
        });
        assert!(by_weight == by_copy, "{settings:?}");
    }
}

#[test]
fn a_certified_cell_is_type_one_when_its_cluster_is_a_distance_node() {
    let diagram = diagram(&varied::<2>(25, 1), Settings::default());
    let (box_tree, cells) = (diagram.box_tree().unwrap(), all_cells(&diagram));
    let tree = box_tree.distance_tree();
    let nodes: Vec<Vec<usize>> = (0..=tree.root().0)
        .map(|node| box_tree.trees.rows_of(tree.sites(crate::trees::DistanceNodeId(node))))
        .collect();
    assert!(cells.iter().any(|cell| cell.cell_type() == CellType::Two));
    for cell in cells {
        assert_eq!(cell.cell_type() == CellType::One, nodes.contains(&diagram.members(&cell)));
    }
}

#[test]
fn a_cancelled_view_stops() {
    let (points, job) = (uniform(500, 1), Job::default());
    job.cancel();
    let grid = grid_over(&points, 0.6, 64);
    let result = diagram(&points, Settings::default()).sample(
        &grid,
        Sampling::Cells,
        &Pixels::default,
        job.step(1.0),
    );
    assert!(matches!(result, Err(Error::Cancelled)));
}

#[test]
fn the_distance_tree_is_built_only_for_a_view_whose_cells_need_it() {
    for &model in Model::ALL {
        let (points, settings) = (varied::<2>(600, 1), certified(model, 0.2));
        let set = crate::PointSet::weighted(points.iter().copied()).unwrap();
        let lazy = Diagram::for_views(
            Default::default(),
            crate::diagram::Sites::new(set),
            settings,
            &Job::new(),
        )
        .unwrap();
        let is_built = || lazy.sites().unwrap().trees.exact_linkage_if_built().is_some();
        let grid = grid_over(&points, 1.5, 150);
        view(&lazy, &grid, Sampling::Pixels);
        crate::diagram::ClusterCensus::new(&lazy, grid.bounds(), Job::new().step(1.0)).unwrap();
        assert!(!is_built(), "{model:?}");

        let cells = |diagram: &Diagram| -> Vec<_> {
            let pixels = view(diagram, &grid, Sampling::Cells).into_iter();
            pixels.filter(|pixel| pixel.2).map(|pixel| pixel.1).collect()
        };
        assert!(cells(&lazy) == cells(&diagram(&points, settings)), "{model:?}");
        assert_eq!(is_built(), model != Model::Nearest);
    }
}
