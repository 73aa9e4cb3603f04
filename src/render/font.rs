//! The figure's typeface: DejaVu Sans, built in so that a figure is the same on every machine.

use std::sync::LazyLock;
use ttf_parser::{Face, GlyphId};

pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is sound"));

pub(super) struct Glyph {
    pub character: char,
    pub id: GlyphId,
    /// In ems.
    pub advance: f32,
}

/// Control characters become spaces: no format can show them, and XML forbids most.
pub(super) fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
}

pub(super) fn glyphs(text: &str) -> impl Iterator<Item = Glyph> {
    printable(text).map(|character| {
        let id = FACE.glyph_index(character).unwrap_or(GlyphId(0));
        let advance =
            f32::from(FACE.glyph_hor_advance(id).unwrap_or(0)) / f32::from(FACE.units_per_em());
        Glyph { character, id, advance }
    })
}

pub(super) fn width(text: &str, size: f32) -> f32 {
    glyphs(text).map(|glyph| glyph.advance * size).sum()
}
