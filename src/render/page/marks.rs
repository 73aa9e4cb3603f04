//! What the window paints and a figure is written with. Lengths are in pixels, from the top left.

use super::Text;
use crate::render::Image;
use crate::render::colour::{Rgba, with_alpha};
use std::collections::BTreeMap;

/// The distance along a row between hatch lines, in line widths.
pub(crate) const HATCH_PERIOD: u32 = 6;
pub(crate) const HATCH_OPACITY: f32 = 0.34;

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
    pub(super) fn map(self, placed: impl Fn(Position) -> Position) -> Self {
        match self {
            Self::Move(to) => Self::Move(placed(to)),
            Self::Line(to) => Self::Line(placed(to)),
            Self::Cubic(points) => Self::Cubic(points.map(placed)),
            Self::Close => Self::Close,
        }
    }

    pub(super) fn end(&self) -> Option<Position> {
        match *self {
            Self::Move(end) | Self::Line(end) | Self::Cubic([_, _, end]) => Some(end),
            Self::Close => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Disc {
    pub centre: Position,
    pub radius: f32,
    pub opacity: f32,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pen {
    pub colour: Rgba,
    pub width: f32,
}

#[derive(Clone, PartialEq)]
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
    /// Marks that show only inside the loops.
    Clipped {
        loops: Vec<Vec<Position>>,
        marks: Vec<Mark>,
    },
    Discs {
        discs: Vec<Disc>,
        colour: Rgba,
    },
    Text(Text),
}

impl Mark {
    /// An open line through these corners.
    pub fn polyline(corners: &[Position], pen: Pen) -> Self {
        Self::Path { segments: steps(corners).collect(), fill: None, pen: Some(pen) }
    }

    /// Enlarges it by `scale` about the origin, and then moves it. An image stays as it is.
    pub fn transform(&mut self, scale: f32, offset: Position) {
        let placed = |at: Position| [0, 1].map(|axis| scale * at[axis] + offset[axis]);
        let place_all = |lines: &mut [Vec<Position>]| {
            lines.iter_mut().flatten().for_each(|at| *at = placed(*at))
        };
        match self {
            Self::Image(_) => {}
            Self::Fill { loops, .. } => place_all(loops),
            Self::Stroke { lines, width, .. } => {
                place_all(lines);
                *width *= scale;
            }
            Self::Path { segments, pen, .. } => {
                segments.iter_mut().for_each(|segment| *segment = segment.map(placed));
                pen.iter_mut().for_each(|pen| pen.width *= scale);
            }
            Self::Clipped { loops, marks } => {
                place_all(loops);
                marks.iter_mut().for_each(|mark| mark.transform(scale, offset));
            }
            Self::Discs { discs, .. } => discs.iter_mut().for_each(|disc| {
                (disc.centre, disc.radius) = (placed(disc.centre), scale * disc.radius)
            }),
            Self::Text(text) => (text.at, text.size) = (placed(text.at), scale * text.size),
        }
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

fn steps(corners: &[Position]) -> impl Iterator<Item = Segment> {
    let step = |(index, &at)| if index == 0 { Segment::Move(at) } else { Segment::Line(at) };
    corners.iter().enumerate().map(step)
}

pub(crate) fn open_lines(lines: &[Vec<Position>]) -> Vec<Segment> {
    lines.iter().flat_map(|line| steps(line)).collect()
}

/// A line of two corners is open, and any longer one is closed.
pub(crate) fn segments_of(lines: &[Vec<Position>]) -> impl Iterator<Item = Segment> {
    lines.iter().flat_map(|line| steps(line).chain((line.len() > 2).then_some(Segment::Close)))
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

/// Discs of one size are cheaper as round dots on a line, in SVG and PDF alike. Returns the pen for
/// each size and opacity, which are rounded to a few steps, with the centres that it draws.
pub(super) fn by_look(discs: &[Disc], colour: Rgba) -> Vec<(Pen, Vec<Position>)> {
    const OPACITIES: f32 = 32.0;
    const STEPS_PER_PIXEL: f32 = 20.0;
    let mut looks = BTreeMap::<[u16; 2], Vec<Position>>::new();
    for disc in discs {
        let steps = [(OPACITIES * disc.opacity).max(1.0), 2.0 * STEPS_PER_PIXEL * disc.radius];
        looks.entry(steps.map(|count| count.round() as u16)).or_default().push(disc.centre);
    }
    let pen = |[opacity, width]: [f32; 2]| Pen {
        colour: with_alpha(colour, opacity / OPACITIES),
        width: width / STEPS_PER_PIXEL,
    };
    looks.into_iter().map(|(steps, centres)| (pen(steps.map(f32::from)), centres)).collect()
}

/// A hundredth of a pixel is exact enough, and keeps files short.
pub(super) fn rounded(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}
