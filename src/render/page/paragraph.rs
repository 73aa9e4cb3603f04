//! Centred text on as many lines as it needs. Lengths are in units.

use super::{Mark, Position, Text};
use crate::render::{Rgba, font};

/// In ems.
const LINE_SPACING: f32 = 1.3;

pub(crate) struct Paragraph {
    lines: Vec<String>,
    size: f32,
}

impl Paragraph {
    /// Sentences share a line only if they all fit on one. The text is made smaller than `size`
    /// only if it would not fit the room, which is always taken to hold one line.
    pub fn new(sentences: &[String], size: f32, [width, height]: [f32; 2]) -> Self {
        let (joined, height) = (sentences.join(" "), height.max(LINE_SPACING * size));
        let mut paragraph = Self { lines: Vec::new(), size };
        // Wrapping is slow, so a very long text first shrinks to what its area allows.
        let area = font::width(&joined, 1.0) * LINE_SPACING;
        paragraph.size = size.min((width.max(0.0) * height / area).sqrt());
        loop {
            let size = paragraph.size;
            paragraph.lines = match font::width(&joined, size) <= width {
                true => font::wrapped(&joined, size, width),
                false => sentences.iter().flat_map(|it| font::wrapped(it, size, width)).collect(),
            };
            if paragraph.width() <= width && paragraph.height() <= height || size < 0.5 {
                return paragraph;
            }
            paragraph.size *= 0.93;
        }
    }

    pub fn width(&self) -> f32 {
        self.lines.iter().map(|line| font::width(line, self.size)).fold(0.0, f32::max)
    }

    /// Zero if there is no text.
    pub fn height(&self) -> f32 {
        LINE_SPACING * self.size * self.lines.len() as f32
    }

    /// `top` is the middle of its top edge, in pixels.
    pub fn marks(&self, top: Position, unit: f32, ink: Rgba) -> impl Iterator<Item = Mark> {
        self.lines.iter().zip(0u16..).map(move |(line, index)| {
            let size = self.size * unit;
            let at = [top[0], top[1] + (1.0 + LINE_SPACING * f32::from(index)) * size];
            Mark::Text(Text { anchor: 0.5, ..Text::new(line, at, size, ink) })
        })
    }
}
