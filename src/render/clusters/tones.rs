//! The colours that a cluster can have: a hue, and a paleness that says how large the cluster is.
//!
//! Lightness and chroma are in Oklab. They were chosen by eye, to keep dots and text legible.

use crate::render::colour::{Oklab, Rgba};
use crate::scene::{Palette, Style, Theme};
use std::f32::consts::TAU;
use std::sync::OnceLock;

pub(super) const HUES: u8 = 24;
/// A point takes every second hue.
pub(super) const POINT_HUES: u8 = HUES / 2;
/// The first is darker than a single point's, and only serves to tell neighbours apart.
pub(super) const LEVELS: u8 = 8;
pub(super) const COUNT: usize = HUES as usize * LEVELS as usize;
/// The direction of yellow in Oklab. Darkened, it turns olive and brown.
const YELLOW: [f32; 2] = [-0.09, 0.996];

/// One of a fixed set of colours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tone(pub(super) u8);

impl Tone {
    /// `angle` is in radians. `paleness` is 0 for one point, and 1 for a large cluster.
    pub(crate) fn nearest(angle: f32, paleness: f32) -> Self {
        let hue = (angle / TAU * f32::from(HUES)).round().rem_euclid(HUES.into()) as u8;
        Self(hue + HUES * (1 + (paleness.clamp(0.0, 1.0) * f32::from(LEVELS - 2)).round() as u8))
    }

    pub(super) fn hue(self) -> u8 {
        self.0 % HUES
    }

    pub(super) fn level(self) -> u8 {
        self.0 / HUES
    }

    pub(crate) fn colour(self, style: &Style) -> Rgba {
        Tones::of(style).colours[usize::from(self.0)]
    }
}

/// `tint` points at the hue, and is at most 1 long.
#[inline]
pub(super) fn blend(tint: [f32; 2], paleness: f32, palette: Palette, theme: Theme) -> Rgba {
    let ([lone, large], [a, b]) = (theme.pick([0.73, 0.935], [0.63, 0.31]), tint);
    let lightness = lone + (large - lone) * paleness;
    let chroma = 0.132 - theme.pick(0.092, 0.085) * paleness;
    match palette {
        Palette::Full => {
            let yellowness = (a * YELLOW[0] + b * YELLOW[1]).max(0.0).powi(4);
            let lift = theme.pick(0.125, 0.09) * yellowness * (1.0 - paleness).min(1.0);
            Oklab { lightness: lightness + lift, tint: [chroma * a, chroma * b] }
        }
        // What red against green would have shown goes into lightness.
        Palette::Safe => Oklab {
            lightness: lightness + (0.085 * a + 0.04 * b) * (1.0 - 0.7 * paleness) - 0.01,
            tint: [0.12 * chroma * b, (chroma + 0.015) * b],
        },
    }
    .to_rgba()
}

/// Every tone in one palette and theme.
pub(super) struct Tones {
    colours: Vec<Rgba>,
    /// For each pair, how far apart they look.
    distances: Vec<[f32; COUNT]>,
}

impl Tones {
    pub fn of(style: &Style) -> &'static Self {
        static ALL: [[OnceLock<Tones>; 2]; 2] = [const { [const { OnceLock::new() }; 2] }; 2];
        let Style { palette, theme, .. } = *style;
        ALL[palette as usize][theme as usize].get_or_init(|| Self::new(palette, theme))
    }

    fn new(palette: Palette, theme: Theme) -> Self {
        let colour = |tone: Tone| {
            let (sine, cosine) = (TAU * f32::from(tone.hue()) / f32::from(HUES)).sin_cos();
            let paleness = (f32::from(tone.level()) - 1.0) / f32::from(LEVELS - 2);
            blend([cosine, sine], paleness, palette, theme)
        };
        let colours: Vec<Rgba> = (0..COUNT as u8).map(Tone).map(colour).collect();
        // Measured after clipping to sRGB. The safe palette must do without red against green.
        let seen: Vec<Oklab> = colours.iter().map(|&colour| Oklab::of(colour)).collect();
        let red_green = f32::from(palette == Palette::Full);
        let distance = |a: &Oklab, b: &Oklab| {
            let tint = (red_green * (a.tint[0] - b.tint[0])).hypot(a.tint[1] - b.tint[1]);
            tint.hypot(a.lightness - b.lightness)
        };
        let row = |from: &Oklab| std::array::from_fn(|to| distance(from, &seen[to]));
        Self { distances: seen.iter().map(row).collect(), colours }
    }

    /// To each tone.
    pub fn distances_from(&self, tone: Tone) -> &[f32; COUNT] {
        &self.distances[usize::from(tone.0)]
    }
}
