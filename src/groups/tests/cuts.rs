//! What every cut of every hierarchy must satisfy.

use super::*;
use crate::testing::inputs::{awkward, reweighted, varied};

fn cases() -> impl Iterator<Item = (String, Grouped<2>)> {
    let mut sampler = Sampler::new(0);
    let noisy = [sampler.five_blobs(30).concat(), vec![[900.0, 0.0], [0.0, -1e5]]].concat();
    let named = awkward().into_iter().map(|(name, points)| (name.to_owned(), points));
    let ordinary =
        (0..8).map(|seed| (format!("seed {seed}"), varied(20 + 15 * seed as usize, seed)));
    let others = [
        ("strays".to_owned(), unweighted(noisy.clone())),
        ("all weights".to_owned(), reweighted(unweighted(noisy), 1e50, 0)),
    ];
    named.chain(ordinary).chain(others).map(|(name, points)| (name, Grouped::weighted(&points)))
}

fn group_weights(kd: &KdTree<2>, partition: &Partition) -> Vec<f64> {
    let mut weights = vec![0.0; partition.peaks.len()];
    for (site, &group) in kd.sites().zip(&partition.labels).filter(|(_, group)| **group != NO_GROUP)
    {
        weights[group as usize] += kd.weight(site);
    }
    weights
}

fn assert_one_split(before: &Partition, after: &Partition, case: &str) {
    let new = before.peaks.len();
    assert_eq!(after.peaks[..new], before.peaks, "{case}");
    let parent = before.labels[after.peaks[new].index()];
    for (&was, &is) in before.labels.iter().zip(&after.labels) {
        let moved = is == new as u32 && (was == parent || was == NO_GROUP);
        // What is left of a group made of noise is still made of noise, so nothing returns to it.
        assert!(was == is || moved, "{case}: a site went from {was} to {is}");
    }
}

#[test]
fn cuts_are_nested_and_as_many_and_as_heavy_as_asked() {
    for (name, Grouped { kd, hierarchy, .. }) in cases() {
        let total: f64 = kd.sites().map(|site| kd.weight(site)).sum();
        assert_eq!(hierarchy.max_count(0.0), kd.len(), "{name}");
        for min_weight in [0.0, 0.02 * total, 0.3 * total, 0.999 * total] {
            let max_count = hierarchy.max_count(min_weight);
            assert!((1..=max_count).contains(&hierarchy.natural_count(min_weight)), "{name}");
            let cuts: Vec<_> =
                (1..=max_count).map(|count| hierarchy.cut(count, min_weight)).collect();
            for (cut, count) in cuts.iter().zip(1..) {
                let case = format!("{name}, {count} groups of {min_weight}");
                assert_eq!(cut.peaks.len(), count, "{case}");
                assert!(
                    cut.peaks.iter().map(|peak| cut.labels[peak.index()]).eq(0..count as u32),
                    "{case}"
                );
                assert!(
                    group_weights(&kd, cut).iter().all(|&weight| weight >= min_weight),
                    "{case}"
                );
                if count > 1 {
                    assert_one_split(&cuts[count - 2], cut, &case);
                }
            }
        }
    }
}

#[test]
fn there_is_a_score_for_each_split_and_they_never_rise() {
    for (name, Grouped { hierarchy, .. }) in cases() {
        for min_weight in [0.0, 5.0] {
            let scores = hierarchy.split_scores(usize::MAX, min_weight);
            assert_eq!(scores.len() + 1, hierarchy.max_count(min_weight), "{name}");
            assert!(scores.is_sorted_by(|a, b| a >= b), "{name}: {scores:?}");
            assert!(scores.iter().all(|score| score.is_finite() && *score >= 0.0), "{name}");
            assert_eq!(hierarchy.split_scores(3, min_weight), scores[..scores.len().min(3)]);
        }
    }
}

#[test]
fn the_natural_count_shows_as_a_drop() {
    let scores =
        Grouped::new(&Sampler::new(0).five_blobs(200).concat()).hierarchy.split_scores(5, 0.0);
    assert!(scores[3] > 3.0 * scores[4], "{scores:?}");
}

#[test]
fn a_least_weight_joins_only_the_light_groups() {
    let mut sampler = Sampler::new(0);
    let blobs =
        [(300, 0.0), (300, 20.0), (40, 32.0)].map(|(count, x)| sampler.blob(count, [x, 0.0], 1.0));
    let Grouped { kd, hierarchy, .. } = Grouped::new(&blobs.concat());
    assert_eq!(
        [0.0, 40.0, 41.0, 301.0].map(|weight| hierarchy.natural_count(weight)),
        [3, 3, 2, 1]
    );
    let mut weights = group_weights(&kd, &hierarchy.cut(2, 41.0));
    weights.sort_by(f64::total_cmp);
    assert_eq!(weights, [300.0, 340.0]);
}

#[test]
fn a_cancelled_job_gives_no_hierarchy() {
    let job = Job::default();
    job.cancel();
    let kd = KdTree::new(&PointSet::new(lattice(10)).unwrap());
    assert_eq!(Hierarchy::new(&kd, &job).unwrap_err(), Cancelled);
}
