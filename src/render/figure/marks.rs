//! What a figure is drawn with. Lengths are in pixels, from the top left.

use super::Text;
use crate::render::colour::{Rgba, with_alpha};
use crate::render::raster::{HATCH_OPACITY, HATCH_PERIOD};
use crate::render::{Disc, Dots, Image};

pub(crate) type Position = [f32; 2];

/// A step of a path.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Segment {
    Move(Position),
    Line(Position),
    /// A Bézier curve's two control points, and its end.
    Cubic([Position; 3]),
    Close,
}

impl Segment {
    pub(super) fn end(&self) -> Option<Position> {
        match *self {
            Self::Move(end) | Self::Line(end) | Self::Cubic([_, _, end]) => Some(end),
            Self::Close => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pen {
    pub colour: Rgba,
    pub width: f32,
}

pub(crate) enum Mark {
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
    /// Lines and curves, with round corners and ends. Holes wind against their outer loop.
    Path {
        segments: Vec<Segment>,
        fill: Option<Rgba>,
        pen: Option<Pen>,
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

impl Mark {
    /// An open line through these corners.
    pub fn polyline(corners: &[Position], pen: Pen) -> Self {
        let step = |(index, &at)| if index == 0 { Segment::Move(at) } else { Segment::Line(at) };
        let segments = corners.iter().enumerate().map(step).collect();
        Self::Path { segments, fill: None, pen: Some(pen) }
    }

    pub fn circle([x, y]: Position, radius: f32, fill: Option<Rgba>, pen: Option<Pen>) -> Self {
        // Eight arcs stay within five millionths of the radius.
        const ARCS: u8 = 8;
        let step = std::f32::consts::TAU / f32::from(ARCS);
        let handle = 4.0 / 3.0 * (step / 4.0).tan();
        let at = |arc: u8, along: f32| {
            let (sine, cosine) = (f32::from(arc) * step).sin_cos();
            [x + radius * (cosine - along * sine), y + radius * (sine + along * cosine)]
        };
        let arc = |arc| Segment::Cubic([at(arc, handle), at(arc + 1, -handle), at(arc + 1, 0.0)]);
        let mut segments = vec![Segment::Move(at(0, 0.0))];
        segments.extend((0..ARCS).map(arc).chain([Segment::Close]));
        Self::Path { segments, fill, pen }
    }
}

pub(crate) fn rectangle([left, top]: Position, [right, bottom]: Position) -> Vec<Position> {
    vec![[left, top], [right, top], [right, bottom], [left, bottom]]
}

/// The stripes of type-1 cells, inside `loops`, which lie between the corners `min` and `max`.
pub(crate) fn hatching(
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
