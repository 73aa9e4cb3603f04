//! The figures' typefaces. DejaVu Sans is built in, so that most figures are the same on every
//! machine, and the system's fonts supply the characters that it lacks.

mod han;
mod shaping;
mod system;
#[cfg(test)]
mod tests;

pub(super) use shaping::{Glyph, ShapedText};

use harfrust::{FontRef, ShaperData};
use std::sync::LazyLock;
use ttf_parser::{Face, GlyphId};

/// The height of digits and capitals, in ems.
pub(super) const CAPITAL_HEIGHT: f32 = 0.73;

static BUILT_IN: LazyLock<Font> = LazyLock::new(|| {
    Font::new(dejavu::sans::regular(), 0, "DejaVu Sans").expect("the built-in font is sound")
});

/// One face of a font file. Fonts are kept until the program ends, and compared by address.
pub(crate) struct Font {
    pub data: &'static [u8],
    /// Its place in a file of several faces.
    pub index: u32,
    pub family: String,
    pub face: Face<'static>,
    tables: FontRef<'static>,
    shaper: ShaperData,
}

impl Font {
    fn new(data: &'static [u8], index: u32, family: &str) -> Option<Self> {
        let (face, tables) =
            (Face::parse(data, index).ok()?, FontRef::from_index(data, index).ok()?);
        Some(Self {
            data,
            index,
            family: family.into(),
            face,
            shaper: ShaperData::new(&tables),
            tables,
        })
    }

    pub fn is_built_in(&self) -> bool {
        *self == *BUILT_IN
    }

    /// A length in the font's own units, in ems.
    pub fn ems(&self, units: f32) -> f32 {
        units / f32::from(self.face.units_per_em())
    }

    /// How far the glyph moves the pen before any kerning, in ems.
    pub fn advance(&self, glyph: GlyphId) -> f32 {
        self.ems(self.face.glyph_hor_advance(glyph).unwrap_or(0).into())
    }

    fn has(&self, character: char) -> bool {
        self.face.glyph_index(character).is_some()
    }
}

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// Control characters and line breaks become spaces: no format can show them, and XML forbids most.
pub(super) fn printable(text: &str) -> String {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if is_hidden(c) { ' ' } else { c }).collect()
}

pub(super) fn shape(text: &str) -> ShapedText {
    let region = han::HanRegion::of(text);
    shaping::shape(&printable(text), &|character| system::font_with(character, region))
}

/// An installed font that has the first character of `text`.
pub(crate) fn installed_font_for(text: &str) -> Option<&'static Font> {
    system::font_with(text.chars().next()?, han::HanRegion::of(text))
}

pub(super) fn width(text: &str, size: f32) -> f32 {
    shape(text).width * size
}

/// Breaks text at spaces into lines no wider than `room`, where its words allow. A line ends at a
/// comma if it can, so that "ε = 0.1" stays whole.
pub(super) fn wrapped(text: &str, size: f32, room: f32) -> Vec<String> {
    let fits = |line: &str| width(line.trim_end(), size) <= room;
    let pieces = text.split_inclusive(", ").flat_map(|phrase| match fits(phrase) {
        true => vec![phrase],
        // Chinese and Japanese have no spaces, and may break between any two characters.
        false => phrase.split_inclusive(|c| c == ' ' || system::is_unspaced(c)).collect(),
    });
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if fits(&format!("{line}{piece}")) => line.push_str(piece),
            _ => lines.push(piece.into()),
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}
