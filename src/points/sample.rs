//! A share of a file's rows that stands for all of them.

use std::ops::Range;

/// One row from each run of `step`. Its place in the run varies, since rows that take turns, such
/// as one from each of five sensors, would otherwise all be of one kind.
pub(crate) fn sample_rows(rows: Range<usize>, step: usize) -> impl Iterator<Item = usize> + Clone {
    /// The fractional part of the golden ratio, times 2³². Its multiples spread evenly.
    const GOLDEN: u32 = 0x9e37_79b9;
    let end = rows.end;
    rows.step_by(step).enumerate().map(move |(run, start)| {
        let share = u64::from((run as u32).wrapping_mul(GOLDEN));
        start + ((share * step.min(end - start) as u64) >> 32) as usize
    })
}

#[test]
fn rows_that_take_turns_are_sampled_alike() {
    for (step, kinds) in [(2, 2), (25, 5), (24, 12), (245, 7), (1, 3)] {
        let rows = 3..3 + 4000 * step + 1;
        let mut counts = vec![0usize; kinds];
        for (run, row) in sample_rows(rows.clone(), step).enumerate() {
            assert!(rows.contains(&row) && (row - 3) / step == run);
            counts[row % kinds] += 1;
        }
        assert!(counts.iter().all(|it| it.abs_diff(4000 / kinds) < 20), "{step}: {counts:?}");
    }
}
