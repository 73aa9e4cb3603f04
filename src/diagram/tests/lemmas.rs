//! The paper's lemmas on the decomposition, as properties of its cells.

use super::*;
use crate::influence::{Locus, Removal};
use crate::testing::inputs::varied;
use crate::testing::{diagram, paper_at_beta};
use crate::{CellType, Model};

/// A cell, some places in it, and what was recorded on the way to it.
struct Case<'a> {
    beta: f64,
    diagram: &'a Diagram,
    points: &'a Weighted<2>,
    cell: Cell<2>,
    queries: Vec<[f64; 2]>,
    recorded: Vec<Removal>,
}

impl Case<'_> {
    fn rows(&self, removal: &Removal) -> Vec<usize> {
        let box_tree = self.diagram.box_tree().unwrap();
        box_tree.trees.rows_of(box_tree.distance_tree().sites(removal.node))
    }
}

fn apart(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn for_cells_of(cell_type: CellType, check: impl Fn(&Case<'_>)) {
    let mut seen = 0;
    for (seed, beta) in [0.45, 0.3, 0.1, 0.02, 0.2, 0.4, 0.05, 0.49].into_iter().enumerate() {
        let points = varied::<2>(12 + 6 * seed, seed as u64);
        let (diagram, mut random) =
            (diagram(&points, paper_at_beta(Model::Density, beta)), Rng::with_seed(9));
        for turn in 0..300 {
            let (near, far) = (points[turn % points.len()].0, query_near(&points, &mut random));
            let toward = if turn % 2 == 0 { 1.0 } else { 1e-3 };
            let cell =
                diagram.locate([0, 1].map(|a| near[a] + toward * (far[a] - near[a]))).unwrap();
            if cell.cell_type() == cell_type && cell.bounds().is_some() && cell.hole().is_none() {
                let recorded =
                    diagram.box_tree().unwrap().replay(&cell).unwrap().recorded(cell.depth);
                let queries = queries_in(&cell, &mut random);
                check(&Case { beta, diagram: &diagram, points: &points, cell, queries, recorded });
                seen += 1;
            }
        }
    }
    assert!(seen > 100, "only {seen} cells were met");
}

#[test]
fn recorded_distances_are_within_one_plus_or_minus_beta() {
    for cell_type in [CellType::One, CellType::Two] {
        for_cells_of(cell_type, |case| {
            for (removal, &query) in
                case.recorded.iter().flat_map(|r| case.queries.iter().map(move |p| (r, p)))
            {
                for row in case.rows(removal) {
                    assert!(
                        (apart(case.points[row].0, query) / removal.distance - 1.0).abs()
                            <= case.beta
                    );
                }
            }
        });
    }
}

#[test]
fn the_nodes_recorded_for_a_type_two_cell_partition_the_points() {
    for_cells_of(CellType::Two, |case| {
        let mut rows: Vec<usize> =
            case.recorded.iter().flat_map(|removal| case.rows(removal)).collect();
        rows.sort_unstable();
        assert!(rows.into_iter().eq(0..case.points.len()));
    });
}

#[test]
fn a_type_two_cells_diameter_is_at_most_two_thirds_of_beta_times_its_distance() {
    for_cells_of(CellType::Two, |case| {
        let cube = case.cell.bounds().unwrap();
        for &(point, _) in case.points {
            let nearest = [0, 1].map(|axis| point[axis].clamp(cube.min[axis], cube.max[axis]));
            assert!(apart(cube.min, cube.max) <= 2.0 * apart(point, nearest) * case.beta / 3.0);
        }
    });
}

#[test]
fn a_type_one_cell_is_dominated_by_its_node() {
    for_cells_of(CellType::One, |case| {
        let (box_tree, members) =
            (case.diagram.box_tree().unwrap(), case.diagram.members(&case.cell));
        let Locus::Node(node) = case.cell.cluster.locus else { panic!("{:?}", case.cell) };
        let representative =
            box_tree.trees.kd.position(box_tree.distance_tree().representative(node));
        let total: f64 = case.points.iter().map(|point| point.1).sum();
        let count = total / members.iter().map(|&row| case.points[row].1).sum::<f64>();
        for other in (0..case.points.len()).filter(|row| !members.contains(row)) {
            for &query in &case.queries {
                let nearness = apart(query, representative) / apart(query, case.points[other].0);
                assert!(nearness <= case.beta / count.sqrt());
            }
        }
    });
}

#[test]
fn nodes_are_recorded_in_nearly_sorted_order() {
    for_cells_of(CellType::Two, |case| {
        let mut least = f64::INFINITY;
        for removal in &case.recorded {
            assert!(removal.distance <= (1.0 + case.beta) * least);
            least = least.min(removal.distance);
        }
    });
}
