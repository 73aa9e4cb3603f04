use super::*;
use crate::geometry::{Ball, Frame, HalfSpace, Region};
use crate::testing::inputs::{awkward, uniform, unweighted, varied};
use crate::testing::{Weighted, on_threads};
use fastrand::Rng;

pub(super) fn trees<const D: usize>(points: &Weighted<D>) -> Trees<D> {
    Trees::new(PointSet::weighted(points.iter().copied()).unwrap())
}

fn tree_sets() -> impl Iterator<Item = Trees<2>> {
    let ordinary = (0..8).map(|seed| varied(20 + 25 * seed as usize, seed));
    ordinary.chain(awkward().into_iter().map(|(_, points)| points)).map(|points| trees(&points))
}

fn apart<const D: usize>(kd: &KdTree<D>, a: SiteId, b: SiteId) -> f64 {
    (0..D).map(|axis| kd.position(a)[axis] - kd.position(b)[axis]).fold(0.0, f64::hypot)
}

fn nodes<const D: usize>(tree: &DistanceTree<D>) -> impl Iterator<Item = DistanceNodeId> + use<D> {
    (0..=tree.root().0).map(DistanceNodeId)
}

fn check_invariants<const D: usize>(kd: &KdTree<D>, tree: &DistanceTree<D>) {
    let mut all = tree.sites(tree.root()).to_vec();
    all.sort();
    assert_eq!(all, kd.sites().collect::<Vec<_>>());
    for node in nodes(tree) {
        let sites = tree.sites(node);
        assert!(sites.contains(&tree.representative(node)));
        assert_eq!(tree.node_with(&sites.iter().map(|&site| kd.aggregate(site)).sum()), Some(node));
        let diameter = sites.iter().flat_map(|&a| sites.iter().map(move |&b| apart(kd, a, b)));
        assert!(diameter.fold(0.0, f64::max) <= tree.span(node) * (1.0 + 1e-12));
        if let Some([left, right]) = tree.children(node) {
            assert_eq!([tree.sites(left), tree.sites(right)].concat(), sites);
            assert_eq!([tree.parent(left), tree.parent(right)], [Some(node); 2]);
        }
    }
}

/// Prim's algorithm on the given edge lengths.
fn spanning_length(count: usize, length: impl Fn(usize, usize) -> f64) -> f64 {
    let mut reach: Vec<(usize, f64)> = (1..count).map(|site| (site, length(0, site))).collect();
    let mut total = 0.0;
    while let Some(next) = (0..reach.len()).min_by(|&a, &b| reach[a].1.total_cmp(&reach[b].1)) {
        let (site, edge) = reach.swap_remove(next);
        total += edge;
        reach.iter_mut().for_each(|other| other.1 = other.1.min(length(site, other.0)));
    }
    total
}

/// The spanner G(W) as a matrix of edge lengths.
fn spanner<const D: usize>(trees: &Trees<D>) -> Vec<Vec<f64>> {
    let (kd, split) = (&trees.kd, &trees.spanner_linkage(&Job::default()).unwrap().0);
    let mut lengths = vec![vec![f64::INFINITY; kd.len()]; kd.len()];
    for pair in split.pairs() {
        let [a, b] = pair.map(|side| split.node(side).representative);
        lengths[a.index()][b.index()] = apart(kd, a, b);
        lengths[b.index()][a.index()] = apart(kd, a, b);
    }
    lengths
}

#[test]
fn a_height_order_tallies_a_half_plane_as_a_scan_does() {
    let mut random = Rng::with_seed(4);
    let lattice = (0..900).map(|step| [f64::from(step % 30) * 0.1, f64::from(step / 30) * 0.1]);
    for trees in tree_sets().chain([trees(&uniform(3000, 1)), trees(&unweighted(lattice))]) {
        let kd = &trees.kd;
        for eighth in 0..8 {
            let up = <[f64; 2]>::from((f64::from(eighth) * std::f64::consts::FRAC_PI_8).sin_cos());
            let order = super::height_order::HeightOrder::new(kd, up);
            for sign in [1.0, -1.0].repeat(10) {
                let [a, b] = [(); 2].map(|()| kd.position(SiteId(random.u32(..kd.len() as u32))));
                let share = [0.0, 0.5, 40.0][random.usize(..3)];
                let through = [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]));
                let side = HalfSpace { through, normal: up.map(|part| part * sign) };
                let inside = kd.sites().filter(|&site| side.contains(kd.position(site)));
                let sum: crate::points::Aggregate<2> = inside.map(|site| kd.aggregate(site)).sum();
                let aggregate = order.aggregate_in(kd, &side);
                assert_eq!((aggregate.id, aggregate.rows), (sum.id, sum.rows));
                assert!((aggregate.weight - sum.weight).abs() <= 1e-12 * sum.weight);
            }
        }
    }
}

#[test]
fn range_queries_match_a_scan() {
    let mut random = Rng::with_seed(3);
    for trees in tree_sets().chain([trees(&uniform(5000, 1))]) {
        let kd = &trees.kd;
        for _ in 0..20 {
            let [a, b] = [(); 2].map(|()| kd.position(SiteId(random.u32(..kd.len() as u32))));
            let radius_squared = (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2);
            let ball = Ball { frame: Frame { centre: a, scale: 1.0 }, radius_squared };
            let side = HalfSpace { through: a, normal: [b[1] - a[1], a[0] - b[0]] };
            for (aggregate, mut listed, scanned) in [
                (
                    kd.aggregate_in(&ball),
                    kd.sites_in(&ball),
                    kd.sites().map(|s| ball.contains(kd.position(s))).collect::<Vec<_>>(),
                ),
                (
                    kd.aggregate_in(&side),
                    kd.sites_in(&side),
                    kd.sites().map(|s| side.contains(kd.position(s))).collect(),
                ),
            ] {
                let expected: Vec<SiteId> =
                    kd.sites().filter(|site| scanned[site.index()]).collect();
                listed.sort();
                assert_eq!(listed, expected);
                let sum: crate::points::Aggregate<2> =
                    expected.iter().map(|&site| kd.aggregate(site)).sum();
                assert_eq!((aggregate.id, aggregate.rows), (sum.id, sum.rows));
                assert!((aggregate.weight - sum.weight).abs() <= 1e-12 * sum.weight);
            }
        }
    }
}

#[test]
fn the_exact_distance_tree_is_a_minimum_spanning_tree() {
    for trees in tree_sets().chain([trees(&uniform(3000, 2))]) {
        let (kd, tree) = (&trees.kd, trees.exact_linkage(&Job::default()).unwrap());
        let least = spanning_length(kd.len(), |a, b| apart(kd, SiteId(a as u32), SiteId(b as u32)));
        assert!((tree.span(tree.root()) - least).abs() <= 1e-12 * least);
        if kd.len() < 300 {
            check_invariants(kd, tree);
        }
    }
}

#[test]
fn tied_edges_give_the_same_tree_on_any_number_of_threads() {
    let grid = unweighted((0..40_000).map(|i| [f64::from(i % 200), f64::from(i / 200)]));
    let edges = |threads| {
        on_threads(threads, || {
            let trees = trees(&grid);
            let tree = trees.exact_linkage(&Job::default()).unwrap();
            nodes(tree).map(|node| tree.edge(node)).collect::<Vec<_>>()
        })
    };
    assert!(edges(1) == edges(4));
}

#[test]
fn a_distance_tree_as_deep_as_its_points_is_built_without_recursion() {
    let trees = trees(&unweighted((0..50_000).map(|i| [f64::from(i).powi(2), 0.0])));
    let tree = &trees.spanner_linkage(&Job::default()).unwrap().1;
    let first = DistanceNodeId(trees.kd.nearest([0.0, 0.0]).0.0);
    assert!(std::iter::successors(Some(first), |&node| tree.parent(node)).count() > 40_000);
}

fn assert_well_separated_and_exact<const D: usize>(trees: &Trees<D>) {
    let (kd, split) = (&trees.kd, &trees.spanner_linkage(&Job::default()).unwrap().0);
    let mut covered = vec![vec![0; kd.len()]; kd.len()];
    for [left, right] in split.pairs().into_iter().map(|pair| pair.map(|side| split.sites(side))) {
        let across = |a: &[SiteId], b: &[SiteId]| -> Vec<f64> {
            a.iter().flat_map(|&a| b.iter().map(move |&b| apart(kd, a, b))).collect()
        };
        let widest =
            [across(&left, &left), across(&right, &right)].concat().into_iter().fold(0.0, f64::max);
        let gap = across(&left, &right).into_iter().fold(f64::INFINITY, f64::min);
        assert!(gap >= wspd::SEPARATION * widest / 2.0 * (1.0 - 1e-12));
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a.index(), b.index()))) {
            covered[a][b] += 1;
            covered[b][a] += 1;
        }
    }
    for (a, row) in covered.iter().enumerate() {
        assert!(row.iter().enumerate().all(|(b, &times)| times == usize::from(a != b)));
    }
}

#[test]
fn pairs_are_well_separated_and_cover_each_two_points_exactly_once() {
    tree_sets().for_each(|trees| assert_well_separated_and_exact(&trees));
    (0..4).for_each(|seed| assert_well_separated_and_exact(&trees(&varied::<3>(90, seed))));
}

#[test]
fn the_pair_that_covers_two_points_is_one_of_the_decomposition() {
    let trees = trees(&varied::<2>(80, 1));
    let split = &trees.spanner_linkage(&Job::default()).unwrap().0;
    let all: Vec<_> =
        split.pairs().into_iter().map(|pair| pair.map(|side| split.sites(side))).collect();
    for (a, b) in (1..80).map(|other| (SiteId(0), SiteId(other))) {
        let pair = split.pair_covering(a, b).unwrap();
        assert!(all.contains(&pair) && pair[0].contains(&a) != pair[0].contains(&b));
    }
}

#[test]
fn the_spanner_has_stretch_at_most_two() {
    for trees in tree_sets() {
        let (mut paths, count) = (spanner(&trees), trees.kd.len());
        for (via, a, b) in
            (0..count.pow(3)).map(|i| (i / count / count, i / count % count, i % count))
        {
            paths[a][b] = paths[a][b].min(paths[a][via] + paths[via][b]);
        }
        for (a, b) in trees.kd.sites().flat_map(|a| (0..a.0).map(move |b| (a, SiteId(b)))) {
            assert!(paths[a.index()][b.index()] <= 2.0 * apart(&trees.kd, a, b));
        }
    }
}

#[test]
fn the_papers_distance_tree_is_single_linkage_on_the_whole_spanner() {
    for trees in tree_sets().chain([trees(&uniform(1200, 4))]) {
        let (lengths, tree) = (spanner(&trees), &trees.spanner_linkage(&Job::default()).unwrap().1);
        let least = spanning_length(trees.kd.len(), |a, b| lengths[a][b]);
        assert!((tree.span(tree.root()) - least).abs() <= 1e-12 * least);
        if trees.kd.len() < 300 {
            check_invariants(&trees.kd, tree);
        }
    }
}

#[test]
fn a_parents_span_is_at_most_2n_times_the_gap_around_its_child() {
    for trees in tree_sets() {
        let (kd, tree) = (&trees.kd, &trees.spanner_linkage(&Job::default()).unwrap().1);
        for (node, parent) in nodes(tree).filter_map(|node| Some((node, tree.parent(node)?))) {
            let inside = tree.sites(node);
            let outside = kd.sites().filter(|site| !inside.contains(site));
            let gaps = outside.flat_map(|b| inside.iter().map(move |&a| apart(kd, a, b)));
            assert!(
                tree.span(parent) <= 2.0 * kd.len() as f64 * gaps.fold(f64::INFINITY, f64::min)
            );
        }
    }
}
