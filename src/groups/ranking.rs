//! Which merges part real groups, and the order in which to undo them.

use super::merges::Merge;
use crate::trees::SiteId;

/// Chance seldom gives a contrast above this.
const CHANCE_CONTRAST: f64 = 1.7;
/// "One group" ranks as a split of this contrast, so a first split must stand well clear of the
/// rest or of chance.
const WHOLE_CONTRAST: f64 = 2.85;
/// Splits above this are all certain, so a drop among them means nothing.
const CERTAIN_CONTRAST: f64 = 6.5;
/// Added before taking ratios, so that a drop among contrasts near zero means little.
const CONTRAST_OFFSET: f64 = 0.4;
/// How much each split's own evidence counts, beside the drop after the last one.
const EVIDENCE_FACTOR: f64 = 0.22;

/// A link of the hierarchy's tree. Cutting it splits one group in two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Split {
    pub link: [SiteId; 2],
    pub score: f32,
}

pub(super) struct Ranking {
    /// By falling score.
    pub splits: Vec<Split>,
    /// How many of them are not chance.
    pub significant: usize,
}

impl Ranking {
    pub fn new(mut merges: Vec<Merge>) -> Self {
        merges.sort_by(|a, b| b.contrast.total_cmp(&a.contrast));
        let significant = significant_count(&merges);
        let (real, chance) = merges.split_at_mut(significant);
        // Among real splits, those that part off more weight come first. Their scores are scaled
        // to end at the least real contrast, which keeps the drop after it.
        let least_contrast = real.last().map_or(0.0, |merge| merge.contrast);
        real.sort_by(|a, b| importance(b).total_cmp(&importance(a)));
        let scale = real.last().map_or(0.0, |merge| least_contrast / importance(merge));
        let split = |merge: &Merge, score: f64| Split { link: merge.saddle, score: score as f32 };
        let splits = (real.iter().map(|merge| split(merge, scale * importance(merge))))
            .chain(chance.iter().map(|merge| split(merge, merge.contrast)));
        Self { splits: splits.collect(), significant }
    }
}

/// The root keeps the scores within a range that one plot can show.
fn importance(merge: &Merge) -> f64 {
    (merge.contrast * merge.weight).sqrt()
}

/// How many of `merges`, which are by falling contrast, are not chance. The best count takes in
/// the splits that are above chance and ends at a large drop.
fn significant_count(merges: &[Merge]) -> usize {
    let log = |contrast: f64| (contrast.min(CERTAIN_CONTRAST) + CONTRAST_OFFSET).ln();
    let log_at = |index: usize| log(merges.get(index).map_or(0.0, |merge| merge.contrast));
    let (mut best_count, mut best_merit) = (0, log(WHOLE_CONTRAST) - log_at(0));
    let mut evidence = 0.0;
    for last in 0..merges.len() {
        evidence += EVIDENCE_FACTOR * (log_at(last) - log(CHANCE_CONTRAST));
        let merit = evidence + log_at(last) - log_at(last + 1);
        if merit > best_merit {
            (best_count, best_merit) = (last + 1, merit);
        }
    }
    best_count
}
