//! What the groups do not depend on.

use super::*;
use crate::testing::inputs::reweighted;
use crate::testing::on_threads;

fn everything(points: &Weighted<2>) -> (Partition, Vec<f64>, usize) {
    let hierarchy = Grouped::weighted(points).hierarchy;
    (hierarchy.cut(40, 0.0), hierarchy.split_scores(usize::MAX, 0.0), hierarchy.natural_count(0.0))
}

#[test]
fn neither_the_order_of_rows_nor_the_number_of_threads_matters() {
    // The lattice has ties at every step.
    let far_lattice = lattice(60).iter().map(|point| point.map(|along| along + 100.0)).collect();
    let mut points = unweighted([Sampler::new(0).five_blobs(2000).concat(), far_lattice].concat());
    let expected = on_threads(1, || everything(&points));
    Rng::with_seed(1).shuffle(&mut points);
    assert!(on_threads(5, || everything(&points)) == expected);
}

#[test]
fn a_weight_acts_as_copies() {
    let points = Sampler::new(0).five_blobs(50).concat();
    let copies = |index: usize| 1 + index % 4;
    let weighted = points.iter().enumerate().map(|(index, &point)| (point, copies(index) as f64));
    let repeated = points.iter().enumerate().flat_map(|(index, &point)| vec![point; copies(index)]);
    assert_eq!(everything(&weighted.collect()), everything(&unweighted(repeated)));
}

#[test]
fn the_units_of_length_and_weight_do_not_matter() {
    let points = reweighted(unweighted(Sampler::new(0).five_blobs(100).concat()), 5.0, 0);
    let expected = Grouped::weighted(&points).labels();
    assert_eq!(expected.iter().max(), Some(&4));
    for (length, weight) in [(1e98, 1.0), (1e-298, 1.0), (1.0, 1e49), (1.0, 1e-50), (1e-298, 1e49)]
    {
        let scale =
            |&(point, own): &(Point<2>, f64)| (point.map(|along| along * length), own * weight);
        let labels = Grouped::weighted(&points.iter().map(scale).collect()).labels();
        assert_eq!(labels, expected, "lengths of {length}, weights of {weight}");
    }
}

#[test]
fn groups_of_very_different_scales_are_found_together() {
    let mut sampler = Sampler::new(0);
    let blobs = [
        sampler.blob(200, [0.0, 0.0], 1e-299),
        sampler.blob(200, [1e-297, 0.0], 1e-299),
        sampler.blob(200, [1.0, 0.0], 0.01),
        sampler.blob(200, [0.0, 9e99], 1e98),
    ];
    assert_found(&blobs, 0.99, "from 1e-299 to 1e98");
}

#[test]
fn moving_one_point_a_little_leaves_the_others_in_their_groups() {
    for seed in 0..20 {
        let mut points = Sampler::new(seed).five_blobs(60).concat();
        let before = Grouped::new(&points).labels();
        points[0][0] += 0.01;
        // Two splits of nearly equal score may change places, and so may their groups' indices.
        let after = Grouped::new(&points).labels();
        let pairs: BTreeSet<_> = before.iter().zip(&after).skip(1).collect();
        let groups_after: BTreeSet<_> = after.iter().collect();
        assert_eq!((pairs.len(), groups_after.len()), (5, 5), "seed {seed}");
    }
}
