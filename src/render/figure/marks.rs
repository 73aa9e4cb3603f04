//! What a figure is drawn with. Lengths are in pixels, from the top left.

use crate::render::colour::{Rgba, with_alpha};
use crate::render::raster::{HATCH_OPACITY, HATCH_PERIOD};
use crate::render::{Disc, Dots, Image};

pub(super) type Position = [f32; 2];

pub(super) struct Page {
    pub size: [u32; 2],
    pub title: String,
    /// For the file's metadata, which even a figure with no margins has.
    pub description: Option<&'static str>,
    pub background: Option<Rgba>,
    pub plot_origin: [u32; 2],
    pub plot_size: [u32; 2],
    /// Relative to the plot, and clipped to it.
    pub plot: Vec<Mark>,
    pub margins: Vec<Mark>,
}

pub(super) enum Mark {
    /// It covers the whole plot, and may be see-through.
    Image(Image),
    /// A region that meets its neighbours with no seam. Holes wind against their outer loop.
    Fill {
        loops: Vec<Vec<Position>>,
        colour: Rgba,
    },
    /// A line of two corners is open, and any longer one is closed.
    Stroke {
        lines: Vec<Vec<Position>>,
        colour: Rgba,
        width: f32,
    },
    /// A backdrop's see-through areas, and its lines, which are all open.
    Shapes {
        areas: Vec<Vec<Position>>,
        fill: Rgba,
        lines: Vec<Vec<Position>>,
        stroke: Rgba,
        width: f32,
    },
    /// Marks that show only inside the loops.
    Clipped {
        loops: Vec<Vec<Position>>,
        marks: Vec<Mark>,
    },
    Discs {
        discs: Vec<(Position, f32)>,
        colour: Rgba,
    },
    Text(Text),
}

pub(super) struct Text {
    pub text: String,
    /// A point on the baseline, and how far along the text it is, from 0 to 1.
    pub at: Position,
    pub anchor: f32,
    pub size: f32,
    pub colour: Rgba,
    /// Reads upward.
    pub is_turned: bool,
}

impl Text {
    /// Where the baseline starts.
    pub fn start(&self) -> Position {
        let back = self.anchor * crate::render::font::width(&self.text, self.size);
        if self.is_turned {
            [self.at[0], self.at[1] + back]
        } else {
            [self.at[0] - back, self.at[1]]
        }
    }
}

pub(super) fn rectangle([left, top]: Position, [right, bottom]: Position) -> Vec<Position> {
    vec![[left, top], [right, top], [right, bottom], [left, bottom]]
}

/// The stripes of type-1 cells, inside `loops`, which lie between the corners `min` and `max`.
pub(super) fn hatching(
    loops: Vec<Vec<Position>>,
    [min, max]: [Position; 2],
    ink: Rgba,
    line_width: f32,
) -> Mark {
    let (height, period) = (max[1] - min[1], HATCH_PERIOD as f32 * line_width);
    // In step with the raster's stripes, which go on where cells are finer than a pixel.
    let first = min[0] - (height / period).ceil() * period + 0.5 * (line_width - 1.0);
    let stripe = |step: u32| {
        let x = first + step as f32 * period;
        vec![[x, max[1]], [x + height, min[1]]]
    };
    let lines = (0..=((max[0] - first) / period) as u32).map(stripe).collect();
    let width = line_width * std::f32::consts::FRAC_1_SQRT_2;
    Mark::Clipped {
        loops,
        marks: vec![Mark::Stroke { lines, colour: with_alpha(ink, HATCH_OPACITY), width }],
    }
}

pub(super) fn dots(dots: &Dots, discs: &[Disc]) -> Vec<Mark> {
    // One mark has one colour, so opacities are rounded to a few steps.
    const STEPS: f32 = 32.0;
    let mut by_opacity = std::collections::BTreeMap::<u8, Vec<&Disc>>::new();
    for disc in discs {
        by_opacity.entry((STEPS * disc.opacity).round().max(1.0) as u8).or_default().push(disc);
    }
    let layer = |(colour, extra): (Rgba, f32)| {
        by_opacity.iter().map(move |(&step, discs)| Mark::Discs {
            discs: discs.iter().map(|disc| (disc.centre, disc.radius + extra)).collect(),
            colour: with_alpha(colour, f32::from(step) / STEPS),
        })
    };
    dots.layers().flat_map(layer).collect()
}

/// Discs of one size are cheaper as round dots on a line, in SVG and PDF alike. Returns their
/// centres under each diameter.
pub(super) fn by_diameter(discs: &[(Position, f32)]) -> Vec<(f32, Vec<Position>)> {
    let mut groups = std::collections::BTreeMap::<u32, Vec<Position>>::new();
    for &(centre, radius) in discs {
        groups.entry((40.0 * radius).round() as u32).or_default().push(centre);
    }
    groups.into_iter().map(|(steps, centres)| (steps as f32 / 20.0, centres)).collect()
}

/// A hundredth of a pixel is exact enough, and keeps files short.
pub(super) fn rounded(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}
