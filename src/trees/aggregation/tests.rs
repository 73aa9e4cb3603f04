use super::find::{NodeCase, Search};
use super::*;
use crate::testing::Weighted;
use crate::testing::inputs::{awkward, query_near, unweighted, varied};
use crate::trees::tests::trees;
use fastrand::Rng;

/// Algorithm SlowFind, which steps down long paths one node at a time.
fn slow_find<const D: usize>(search: &mut Search<'_, D>) -> Vec<AggregationNodeId> {
    let (mut cover, mut pending) = (Vec::new(), vec![AggregationNodeId::ROOT]);
    while let Some(id) = pending.pop() {
        match search.classify(id) {
            NodeCase::Disjoint => {}
            NodeCase::SmallEnough => cover.push(id),
            NodeCase::Splittable => pending.extend(search.tree.node(id).children()),
            NodeCase::OneChild(label) => pending.extend(search.tree.child(id, label)),
        }
    }
    cover
}

/// The cover, and the steps that Find and SlowFind took to agree on it.
fn find_both<const D: usize>(
    tree: &AggregationTree<D>,
    query: &CoverQuery<D>,
) -> (Vec<AggregationNodeId>, [usize; 2]) {
    let [mut fast, mut slow] = [(); 2].map(|()| Search { tree, query, steps: 0 });
    let cover = fast.find();
    assert_eq!(cover, slow_find(&mut slow), "at {:?} within {:?}", query.point, query.search_box);
    (cover, [fast.steps, slow.steps])
}

fn check_covers<const D: usize>(points: &Weighted<D>, seed: u64) {
    let (trees, mut random) = (trees(points), Rng::with_seed(seed));
    let (kd, tree) = (&trees.kd, trees.aggregation());
    for _ in 0..150 {
        let (point, tolerance) = (query_near(points, &mut random), 0.01 + 0.48 * random.f64());
        let search_box = Bounds::around(point, kd.nearest(point).1 * 300f64.powf(random.f64()));
        let mut times_covered = vec![0; kd.len()];
        for id in find_both(tree, &CoverQuery { point, search_box, tolerance }).0 {
            let positions = || tree.sites(id).iter().map(|&site| kd.position(site));
            let from = tree.node(id).representative;
            assert!(positions().any(|position| position == from));
            let away = (0..D).map(|axis| from[axis] - point[axis]).fold(0.0, f64::hypot);
            let limit = tolerance * away / (3 * D) as f64 * (1.0 + 1e-12);
            assert!(
                Bounds::of(positions()).side() <= limit,
                "condition 3: small from the query point"
            );
            tree.sites(id).iter().for_each(|site| times_covered[site.index()] += 1);
        }
        for site in kd.sites() {
            let is_in_box = search_box.encloses(&Bounds::at(kd.position(site)));
            assert!(times_covered[site.index()] <= 1, "condition 1: disjoint");
            assert!(times_covered[site.index()] == 1 || !is_in_box, "condition 2: covers B");
        }
    }
}

/// Points that close in on the origin from one side, or from each side in turn.
fn spiral(depth: i32, turning: bool) -> Weighted<2> {
    let sign = |step: i32| if turning && step % 4 >= 2 { -1.0 } else { 1.0 };
    unweighted((0..depth).map(|step| [sign(step), sign(step + 1)].map(|s| s * 0.5f64.powi(step))))
}

#[test]
fn find_gives_slow_finds_cover_and_meets_the_three_conditions_of_an_effective_cover() {
    for seed in 0..12 {
        check_covers(&varied::<2>(300, seed), seed);
        check_covers(&varied::<3>(200, seed), seed);
    }
    awkward().iter().for_each(|(_, points)| check_covers(points, 1));
    [false, true].into_iter().for_each(|turning| check_covers(&spiral(300, turning), 2));
}

#[test]
fn finds_steps_grow_with_the_logarithm_of_the_depth() {
    // B inside the boxes takes the majority paths; B over their corner takes an i-path.
    for (turning, offset) in [(true, 1.3), (false, 40.3), (false, -0.7)] {
        let [shallow, deep] = [60, 960].map(|depth| {
            let (trees, unit) = (trees(&spiral(depth, turning)), 0.5f64.powi(depth - 5));
            let point = [offset * unit, offset * unit];
            let query = CoverQuery {
                point,
                search_box: Bounds::around(point, 30.0 * unit),
                tolerance: 0.4,
            };
            let (cover, steps) = find_both(trees.aggregation(), &query);
            assert!(!cover.is_empty());
            steps
        });
        assert!(deep[1] > shallow[1] + 400, "SlowFind walks the chain: {shallow:?}, {deep:?}");
        assert!(
            deep[0] <= shallow[0] + 4 * 6,
            "a few steps for each doubling: {shallow:?}, {deep:?}"
        );
    }
}
