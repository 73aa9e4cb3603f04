//! The glyphs that a PDF uses, embedded so that its text prints anywhere and can be copied.

use super::deflated;
use crate::render::font::{Font, Glyph, ShapedText};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use std::collections::BTreeMap;
use std::io;
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

const SYSTEM: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// PDF measures glyphs in this many parts of an em.
const EM: f32 = 1000.0;

#[derive(Default)]
pub(super) struct EmbeddedFonts(pub Vec<EmbeddedFont>);

pub(super) struct EmbeddedFont {
    font: &'static Font,
    numbers: GlyphRemapper,
    /// What a reader who copies each glyph gets, by the glyph's number in the subset.
    texts: BTreeMap<u16, String>,
}

/// Glyphs that one operator can show.
struct Stretch<'a> {
    font: usize,
    glyphs: Vec<&'a Glyph>,
    /// What to copy, where the font's table would give something else.
    actual_text: Option<&'a str>,
}

pub(super) fn font_name(index: usize) -> String {
    format!("F{index}")
}

impl EmbeddedFonts {
    /// Shows text at the origin of the text matrix. A user's text never reaches the file as syntax.
    pub fn show(&mut self, shaped: &ShapedText, size: f32, content: &mut Content) {
        let mut pen = 0.0;
        for Stretch { font, glyphs, actual_text } in self.stretches(shaped) {
            content.set_font(Name(font_name(font).as_bytes()), size);
            if let Some(text) = actual_text {
                let mut span = content.begin_marked_content_with_properties(Name(b"Span"));
                span.properties().actual_text(TextStr(text));
            }
            for level in glyphs.chunk_by(|a, b| a.offset[1] == b.offset[1]) {
                let mut shown = content.set_rise(level[0].offset[1] * size).show_positioned();
                let mut items = shown.items();
                for glyph in level {
                    let back = ((pen - glyph.offset[0]) * EM).round();
                    if back != 0.0 {
                        items.adjust(back);
                    }
                    items.show(Str(&self.0[font].numbers.remap(glyph.id.0).to_be_bytes()));
                    pen += glyph.font.advance(glyph.id) - back / EM;
                }
            }
            if actual_text.is_some() {
                content.end_marked_content();
            }
        }
    }

    fn stretches<'a>(&mut self, shaped: &'a ShapedText) -> Vec<Stretch<'a>> {
        let mut stretches: Vec<Stretch<'a>> = Vec::new();
        for glyphs in shaped.glyphs.chunk_by(|a, b| a.source == b.source) {
            let (font, text) =
                (self.index_of(glyphs[0].font), &shaped.text[glyphs[0].source.clone()]);
            let is_mapped = matches!(glyphs, [glyph] if self.0[font].map(glyph.id, text));
            let actual_text = (!is_mapped).then_some(text);
            match stretches.last_mut() {
                Some(last) if is_mapped && last.font == font && last.actual_text.is_none() => {
                    last.glyphs.extend(glyphs);
                }
                _ => stretches.push(Stretch { font, glyphs: glyphs.iter().collect(), actual_text }),
            }
        }
        stretches
    }

    fn index_of(&mut self, font: &'static Font) -> usize {
        self.0.iter().position(|known| known.font == font).unwrap_or_else(|| {
            self.0.push(EmbeddedFont {
                font,
                numbers: GlyphRemapper::new(),
                texts: BTreeMap::new(),
            });
            self.0.len() - 1
        })
    }
}

impl EmbeddedFont {
    /// Makes the glyph stand for this text, unless it stands for another. The box of a missing
    /// character stands for none.
    fn map(&mut self, glyph: GlyphId, text: &str) -> bool {
        let number = self.numbers.remap(glyph.0);
        number != 0 && self.texts.entry(number).or_insert_with(|| text.into()) == text
    }

    pub fn write(&self, pdf: &mut Pdf, id: Ref, next: &mut Ref) -> io::Result<()> {
        let [descendant, descriptor, file, unicode] = [(); 4].map(|()| next.bump());
        let (face, family) = (&self.font.face, &self.font.family);
        let is_true_type = face.tables().glyf.is_some();
        // A subset's name starts with any six capitals.
        let name = format!("CIVDAA+{}", family.replace(|c: char| !c.is_ascii_alphanumeric(), ""));
        let name = Name(name.as_bytes());
        pdf.type0_font(id)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(unicode);

        let mut font = pdf.cid_font(descendant);
        font.subtype(if is_true_type { CidFontType::Type2 } else { CidFontType::Type0 })
            .base_font(name)
            .system_info(SYSTEM)
            .font_descriptor(descriptor);
        if is_true_type {
            font.cid_to_gid_map_predefined(Name(b"Identity"));
        }
        let widths = self.numbers.remapped_gids().map(|id| EM * self.font.advance(GlyphId(id)));
        font.widths().consecutive(0, widths);
        font.finish();

        let mut characters = UnicodeCmap::new(Name(b"Custom"), SYSTEM);
        for (&number, text) in &self.texts {
            characters.pair_with_multiple(number, text.chars());
        }
        pdf.stream(unicode, &characters.finish());

        let scaled = |units: i16| EM * self.font.ems(units.into());
        let extent = face.global_bounding_box();
        let [left, bottom, right, top] =
            [extent.x_min, extent.y_min, extent.x_max, extent.y_max].map(scaled);
        let mut about = pdf.font_descriptor(descriptor);
        about
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(scaled(face.ascender()))
            .descent(scaled(face.descender()))
            .cap_height(scaled(face.capital_height().unwrap_or(face.ascender())))
            .stem_v(90.0);
        if is_true_type {
            about.font_file2(file)
        } else {
            about.font_file3(file)
        };
        about.finish();

        let subset =
            subsetter::subset(self.font.data, self.font.index, &self.numbers).map_err(|error| {
                io::Error::other(format!("cannot embed the font {family}: {error}"))
            })?;
        let packed = deflated(&subset)?;
        let mut stream = pdf.stream(file, &packed);
        stream.filter(Filter::FlateDecode);
        match is_true_type {
            true => stream.pair(Name(b"Length1"), subset.len() as i32),
            false => stream.pair(Name(b"Subtype"), Name(b"OpenType")),
        };
        Ok(())
    }
}
