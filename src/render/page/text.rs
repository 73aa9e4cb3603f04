//! A line of text on a page, and its outline.

use super::marks::{Pen, Position, Segment};
use crate::render::Rgba;
use crate::render::font::{self, ShapedText};

/// The width of the line that makes a halo, in ems.
const HALO_WIDTH: f32 = 0.24;

#[derive(Clone, PartialEq)]
pub(crate) struct Text {
    pub text: String,
    /// A point on the baseline, and how far along the text it is: 0, 0.5 or 1.
    pub at: Position,
    pub anchor: f32,
    pub size: f32,
    pub colour: Rgba,
    /// Reads upward.
    pub is_turned: bool,
    /// A rim of this colour, which keeps it legible over a picture.
    pub halo: Option<Rgba>,
}

impl Text {
    /// Level, and starting at `at`.
    pub fn new(text: &str, at: Position, size: f32, colour: Rgba) -> Self {
        Self { text: text.into(), at, anchor: 0.0, size, colour, is_turned: false, halo: None }
    }

    /// With the middle of its digits and capitals at `centre`.
    pub fn centred(text: &str, [x, y]: Position, size: f32, colour: Rgba) -> Self {
        Self {
            anchor: 0.5,
            ..Self::new(text, [x, y + 0.5 * font::CAPITAL_HEIGHT * size], size, colour)
        }
    }

    pub(super) fn halo_pen(&self) -> Option<Pen> {
        self.halo.map(|colour| Pen { colour, width: HALO_WIDTH * self.size })
    }

    /// Where a position in the shaped text, in ems from its start, is on the page.
    pub(super) fn page_from_ems(&self, shaped: &ShapedText, [along, up]: [f32; 2]) -> Position {
        let ([x, y], along, up) =
            (self.at, (along - self.anchor * shaped.width) * self.size, up * self.size);
        if self.is_turned { [x - up, y - along] } else { [x + along, y - up] }
    }

    pub(super) fn outline(&self) -> Vec<Segment> {
        let (shaped, mut segments) = (font::shape(&self.text), Vec::new());
        for glyph in &shaped.glyphs {
            let place = &|x: f32, y: f32| {
                let [along, up] = glyph.offset;
                self.page_from_ems(&shaped, [along + glyph.font.ems(x), up + glyph.font.ems(y)])
            };
            glyph
                .font
                .face
                .outline_glyph(glyph.id, &mut Outliner { segments: &mut segments, place });
        }
        segments
    }
}

struct Outliner<'a> {
    segments: &'a mut Vec<Segment>,
    /// From the font's units to the page.
    place: &'a dyn Fn(f32, f32) -> Position,
}

impl ttf_parser::OutlineBuilder for Outliner<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Move((self.place)(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.segments.push(Segment::Line((self.place)(x, y)));
    }

    /// PDF has no quadratic curves, so each becomes the cubic that is the same curve.
    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let (control, to) = ((self.place)(x1, y1), (self.place)(x, y));
        let from = self.segments.last().and_then(Segment::end).unwrap_or(control);
        let toward_control = |end: Position| [0, 1].map(|a| (end[a] + 2.0 * control[a]) / 3.0);
        self.segments.push(Segment::Cubic([toward_control(from), toward_control(to), to]));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let points = [[x1, y1], [x2, y2], [x, y]].map(|[x, y]| (self.place)(x, y));
        self.segments.push(Segment::Cubic(points));
    }

    fn close(&mut self) {
        self.segments.push(Segment::Close);
    }
}
