//! Blurs values on a grid of samples.

use crate::diagram::PixelRect;

/// The radius of the blur, in samples. The least hides the samples' own steps, and more than the
/// greatest would move an outline visibly off its cells.
pub(super) const MIN_BLUR: f32 = 1.0;
pub(super) const MAX_BLUR: f32 = 9.0;
/// Two passes of a box blur round corners off, where one would only bevel them.
pub(super) const PASSES: u32 = 2;

/// A blur of one fixed radius, in which the edge's values go on beyond it. It is many times as quick
/// as [`blur`].
pub(super) fn spread(values: &mut [f32], width: usize) {
    const REACH: usize = MAX_BLUR as usize / 2;
    let (height, mut before) = (values.len() / width, vec![0.0; values.len()]);
    let mut padded = vec![0.0; width + 2 * REACH];
    for _ in 0..PASSES {
        before.copy_from_slice(values);
        for (y, row) in values.chunks_exact_mut(width).enumerate() {
            padded.fill(0.0);
            for other in (y..=y + 2 * REACH).map(|y| y.saturating_sub(REACH).min(height - 1)) {
                padded[REACH..]
                    .iter_mut()
                    .zip(&before[other * width..][..width])
                    .for_each(|(sum, value)| *sum += value);
            }
            let (first, last) = (padded[REACH], padded[REACH + width - 1]);
            padded[..REACH].fill(first);
            padded[REACH + width..].fill(last);
            for (value, near) in row.iter_mut().zip(padded.windows(2 * REACH + 1)) {
                *value = near.iter().sum::<f32>() / (2 * REACH + 1).pow(2) as f32;
            }
        }
    }
}

/// Blurs the values of a `window` on a map of this `size`, outside which they are zero. No radius
/// is over [`MAX_BLUR`].
pub(super) fn blur(
    values: &mut [f32],
    window: PixelRect,
    size: [u32; 2],
    radius: impl Fn([u32; 2]) -> f32,
) {
    let (width, mut line, mut sums) = (window.size()[0], Vec::new(), Vec::new());
    let index = |[x, y]: [u32; 2]| ((y - window.min[1]) * width + x - window.min[0]) as usize;
    for axis in (0..PASSES).flat_map(|_| [0, 1]) {
        for across in window.range(1 - axis) {
            let sample = |along: u32| if axis == 0 { [along, across] } else { [across, along] };
            line.clear();
            line.extend(window.range(axis).map(|along| values[index(sample(along))]));
            sums.clear();
            sums.push(0.0);
            sums.extend(line.iter().scan(0.0, |sum: &mut f32, value| {
                *sum += value;
                Some(*sum)
            }));
            let last = line.len();
            // Interpolated, so that the blur changes smoothly with its radius.
            let sum_to = |end: f32| {
                let end = (end - window.min[axis] as f32).clamp(0.0, last as f32);
                let whole = (end as usize).min(last - 1);
                sums[whole] + (end - whole as f32) * line[whole]
            };
            let mut start = window.min[axis];
            for run in line.chunk_by(|a, b| a == b) {
                // The inside of a run of equal values stays as it is, and that is most samples.
                let end = start + run.len() as u32;
                let head_end = (start + MAX_BLUR as u32).min(end);
                let tail_start = end.saturating_sub(MAX_BLUR as u32).max(head_end);
                for along in (start..head_end).chain(tail_start..end) {
                    let middle = along as f32 + 0.5;
                    // It stays even about its middle at the map's edge, or outlines would bend
                    // there.
                    let reach =
                        (radius(sample(along)) + 0.5).min(middle).min(size[axis] as f32 - middle);
                    values[index(sample(along))] =
                        (sum_to(middle + reach) - sum_to(middle - reach)) / (2.0 * reach);
                }
                start = end;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreading_keeps_the_total_and_is_even_on_every_side() {
        let mut values = vec![0.0; 41 * 41];
        values[20 * 41 + 20] = 1.0;
        spread(&mut values, 41);
        assert!((values.iter().sum::<f32>() - 1.0).abs() < 1e-5);
        let beside = [20 * 41 + 12, 20 * 41 + 28, 12 * 41 + 20, 28 * 41 + 20].map(|at| values[at]);
        assert!(beside.iter().all(|value| (value - 1.0 / 729.0).abs() < 1e-7), "{beside:?}");
    }

    #[test]
    fn the_widest_blur_spreads_a_step_as_two_plain_means_do() {
        let (size, reach) = ([120, 1], MAX_BLUR as usize);
        let mut values: Vec<f32> = (0..120).map(|x| f32::from(x >= 60)).collect();
        let mut expected = values.clone();
        for _ in 0..PASSES {
            let mean = |x: usize| {
                let reach = reach.min(x).min(119 - x);
                expected[x - reach..=x + reach].iter().sum::<f32>() / (2 * reach + 1) as f32
            };
            expected = (0..120).map(mean).collect();
        }
        blur(&mut values, PixelRect { min: [0; 2], max: size }, size, |_| MAX_BLUR);
        assert!(values.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-5), "{values:?}");
    }
}
