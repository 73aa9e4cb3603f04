//! The glyphs that a PDF uses, embedded so that its text prints anywhere and can be searched.

use super::deflated;
use crate::render::font::{self, FACE, Glyph};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use std::collections::BTreeMap;
use std::io;
use subsetter::GlyphRemapper;

/// A subset's name starts with any six capitals.
const NAME: Name<'_> = Name(b"CIVDAA+DejaVuSans");
const SYSTEM: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

#[derive(Default)]
pub(super) struct EmbeddedFont {
    numbers: GlyphRemapper,
    used: BTreeMap<u16, Glyph>,
}

impl EmbeddedFont {
    pub fn is_used(&self) -> bool {
        !self.used.is_empty()
    }

    /// Two bytes a glyph. A user's text never reaches the file as syntax.
    pub fn encode(&mut self, text: &str) -> Vec<u8> {
        let mut codes = Vec::new();
        for glyph in font::glyphs(text) {
            let number = self.numbers.remap(glyph.id.0);
            codes.extend(number.to_be_bytes());
            self.used.insert(number, glyph);
        }
        codes
    }

    pub fn write(&self, pdf: &mut Pdf, id: Ref, next: &mut Ref) -> io::Result<()> {
        let [descendant, descriptor, file, unicode] = [(); 4].map(|()| next.bump());
        pdf.type0_font(id)
            .base_font(NAME)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(unicode);

        let mut characters = UnicodeCmap::new(Name(b"Custom"), SYSTEM);
        let mut font = pdf.cid_font(descendant);
        font.subtype(CidFontType::Type2)
            .base_font(NAME)
            .system_info(SYSTEM)
            .font_descriptor(descriptor);
        font.cid_to_gid_map_predefined(Name(b"Identity"));
        let mut widths = font.widths();
        for (&number, glyph) in &self.used {
            widths.consecutive(number, [1000.0 * glyph.advance]);
            characters.pair(number, glyph.character);
        }
        widths.finish();
        font.finish();
        pdf.stream(unicode, &characters.finish());

        let scaled = |units: i16| f32::from(units) * 1000.0 / f32::from(FACE.units_per_em());
        let extent = FACE.global_bounding_box();
        pdf.font_descriptor(descriptor)
            .name(NAME)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(
                scaled(extent.x_min),
                scaled(extent.y_min),
                scaled(extent.x_max),
                scaled(extent.y_max),
            ))
            .italic_angle(0.0)
            .ascent(scaled(FACE.ascender()))
            .descent(scaled(FACE.descender()))
            .cap_height(scaled(FACE.capital_height().unwrap_or(FACE.ascender())))
            .stem_v(90.0)
            .font_file2(file);
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &self.numbers)
            .map_err(io::Error::other)?;
        pdf.stream(file, &deflated(&subset)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);
        Ok(())
    }
}
