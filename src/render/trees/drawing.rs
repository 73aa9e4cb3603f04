//! Gathers the marks of a tree. Lengths are in units, from the top left.

use crate::render::colour::{Rgba, mixed, with_alpha};
use crate::render::page::{Mark, Pen, Position, Text, rectangle, segments_of};
use crate::scene::Theme;

pub(super) const TEXT_SIZE: f32 = 12.0;
/// The distance along a row between stripes.
const HATCH_PERIOD: f32 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rectangle {
    pub min: Position,
    pub max: Position,
}

impl Rectangle {
    pub fn around([x, y]: Position, [width, height]: [f32; 2]) -> Self {
        Self { min: [x - 0.5 * width, y - 0.5 * height], max: [x + 0.5 * width, y + 0.5 * height] }
    }

    pub fn centre(&self) -> Position {
        [0, 1].map(|axis| 0.5 * (self.min[axis] + self.max[axis]))
    }

    pub fn size(&self) -> [f32; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    pub fn grown(&self, by: f32) -> Self {
        Self { min: self.min.map(|along| along - by), max: self.max.map(|along| along + by) }
    }

    pub fn distance_to(&self, at: Position) -> f32 {
        let gap = |axis: usize| (self.min[axis] - at[axis]).max(at[axis] - self.max[axis]).max(0.0);
        gap(0).hypot(gap(1))
    }

    pub(super) fn corners(&self) -> Vec<Position> {
        rectangle(self.min, self.max)
    }
}

/// Marks in the order in which they are painted.
pub(crate) struct Drawing<'a> {
    pub marks: Vec<Mark>,
    pub theme: Theme,
    /// The width of a text at a size, in the font that will draw it.
    measure: &'a dyn Fn(&str, f32) -> f32,
}

impl<'a> Drawing<'a> {
    pub fn new(theme: Theme, measure: &'a dyn Fn(&str, f32) -> f32) -> Self {
        Self { marks: Vec::new(), theme, measure }
    }

    /// `strength` of the way from the paper to the ink.
    pub(super) fn grey(&self, strength: f32) -> Rgba {
        mixed(self.theme.paper(), self.theme.ink(), strength)
    }

    /// For what is selected.
    pub(super) fn accent(&self) -> Rgba {
        self.theme.accent()
    }

    /// Black or white, whichever reads better on `fill`.
    pub(super) fn ink_on([red, green, blue, _]: Rgba) -> Rgba {
        let luma = 0.3 * f32::from(red) + 0.59 * f32::from(green) + 0.11 * f32::from(blue);
        if luma > 125.0 { Theme::Light.ink() } else { Theme::Dark.ink() }
    }

    pub(super) fn width_of(&self, text: &str) -> f32 {
        (self.measure)(text, TEXT_SIZE)
    }

    /// `text`, cut short with an ellipsis if it is wider than `room`.
    pub(super) fn fitted(&self, text: &str, room: f32) -> String {
        if self.width_of(text) <= room {
            return text.into();
        }
        let lengths: Vec<usize> = (2..text.chars().count()).collect();
        let cut = |length: usize| crate::format::elided(text, length);
        let fitting = lengths.partition_point(|&length| self.width_of(&cut(length)) <= room);
        cut(fitting + 1)
    }

    /// It must be convex.
    pub(super) fn polygon(&mut self, corners: Vec<Position>, colour: Rgba) {
        let segments = segments_of(&[corners]).collect();
        self.marks.push(Mark::Path { segments, fill: Some(colour), pen: None });
    }

    pub(super) fn fill(&mut self, rectangle: Rectangle, colour: Rgba) {
        self.marks.push(Mark::Fill { loops: vec![rectangle.corners()], colour });
    }

    pub(super) fn line(&mut self, corners: Vec<Position>, colour: Rgba, width: f32) {
        self.marks.push(Mark::polyline(&corners, Pen { colour, width }));
    }

    pub(super) fn outline(&mut self, rectangle: Rectangle, colour: Rgba, width: f32) {
        self.marks.push(Mark::Stroke { lines: vec![rectangle.corners()], colour, width });
    }

    /// The stripes of a type-1 cell.
    pub(super) fn hatch(&mut self, rectangle: Rectangle) {
        let ([width, height], [left, top]) = (rectangle.size(), rectangle.min);
        let colour = with_alpha(self.theme.ink(), 0.3);
        for stripe in 1..=((width + height) / HATCH_PERIOD) as u32 {
            // On a stripe, the distances from the left side and from the top add up to this.
            let sum = stripe as f32 * HATCH_PERIOD;
            let ends = [(sum - height).max(0.0), sum.min(width)];
            self.line(ends.map(|across| [left + across, top + sum - across]).to_vec(), colour, 0.8);
        }
    }

    /// `at` is halfway up the text, and `anchor` of the way along it.
    pub(super) fn text(
        &mut self,
        text: impl Into<String>,
        at: Position,
        anchor: f32,
        colour: Rgba,
    ) {
        self.marks.push(Mark::Text(Text {
            anchor,
            ..Text::centred(&text.into(), at, TEXT_SIZE, colour)
        }));
    }
}
