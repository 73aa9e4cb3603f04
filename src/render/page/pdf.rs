//! Writes a page as PDF.

use super::marks::{Mark, Pen, Position, Segment, by_look, rectangle, rounded, segments_of};
use super::size::POINTS_PER_INCH;
use super::{Page, Plot, Text};
use crate::render::Rgba;
use crate::render::font::{self, Font};
use krilla::color::rgb;
use krilla::geom::{Path, PathBuilder, Point, Size, Transform};
use krilla::metadata::Metadata;
use krilla::num::NormalizedF32;
use krilla::page::PageSettings;
use krilla::paint::{Fill, FillRule, LineCap, LineJoin, Stroke};
use krilla::surface::Surface;
use krilla::text::{GlyphId, KrillaGlyph};
use krilla::{Document, SerializeSettings};
use std::io;

/// Fills are stroked this finely in their own colour, which closes the seams between them.
const SEAL: f32 = 0.12;
/// Viewers slow down badly on a path with very many parts.
const DOTS_PER_PATH: usize = 50;

struct Writer<'a> {
    surface: Surface<'a>,
    fonts: &'a mut Fonts,
}

/// Each is parsed once.
type Fonts = Vec<(&'static Font, krilla::text::Font)>;

/// Each page is packed and dropped before the next is asked for. The first gives the metadata.
pub(crate) fn write_pdf(
    pages: impl Iterator<Item = io::Result<Page>>,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let settings = SerializeSettings { enable_tagging: false, pretty: true, ..Default::default() };
    let mut document = Document::new_with(settings);
    let mut fonts = Vec::new();
    for (index, page) in pages.enumerate() {
        let page = page?;
        if index == 0 {
            let about = Metadata::new().title(page.title.clone()).producer("civd".into());
            document.set_metadata(about.description(page.description.clone().unwrap_or_default()));
        }
        add_page(&page, &mut document, &mut fonts)?;
    }
    let unmade = |error| io::Error::other(format!("cannot make the PDF: {error}"));
    out.write_all(&document.finish().map_err(unmade)?)
}

fn add_page(page: &Page, document: &mut Document, fonts: &mut Fonts) -> io::Result<()> {
    let [across, down] = page.size.inches().map(|side| (side * POINTS_PER_INCH) as f32);
    let [width, height] = page.size.pixels.map(|side| side as f32);
    let size = PageSettings::from_wh(across, down).ok_or(io::ErrorKind::InvalidInput)?;
    let mut sheet = document.start_page_with(size);
    let mut writer = Writer { surface: sheet.surface(), fonts };
    writer.surface.push_transform(&Transform::from_scale(across / width, down / height));
    if let Some(colour) = page.background {
        writer.mark(&Mark::Fill { loops: vec![rectangle([0.0; 2], [width, height])], colour });
    }
    for Plot { origin: [x, y], size, marks } in &page.plots {
        writer.surface.push_transform(&Transform::from_translate(*x as f32, *y as f32));
        writer.clipped(&[rectangle([0.0; 2], size.map(|side| side as f32))], marks);
        writer.surface.pop();
    }
    page.marks.iter().for_each(|mark| _ = writer.mark(mark));
    writer.surface.pop();
    drop(writer);
    sheet.finish();
    Ok(())
}

fn path_of(segments: impl IntoIterator<Item = Segment>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for segment in segments {
        match segment.map(|position| position.map(rounded)) {
            Segment::Move([x, y]) => path.move_to(x, y),
            Segment::Line([x, y]) => path.line_to(x, y),
            Segment::Cubic([[x1, y1], [x2, y2], [x, y]]) => path.cubic_to(x1, y1, x2, y2, x, y),
            Segment::Close => path.close(),
        }
    }
    path.finish()
}

fn fill_of([red, green, blue, alpha]: Rgba) -> Fill {
    let opacity = NormalizedF32::new(f32::from(alpha) / 255.0).unwrap_or(NormalizedF32::ONE);
    Fill { paint: rgb::Color::new(red, green, blue).into(), opacity, rule: FillRule::NonZero }
}

fn stroke_of(colour: Rgba, width: f32) -> Stroke {
    let Fill { paint, opacity, .. } = fill_of(colour);
    Stroke { paint, opacity, width, ..Stroke::default() }
}

fn round_stroke(Pen { colour, width }: Pen) -> Stroke {
    Stroke { line_cap: LineCap::Round, line_join: LineJoin::Round, ..stroke_of(colour, width) }
}

impl Writer<'_> {
    fn draw(&mut self, path: &Path, fill: Option<Rgba>, stroke: Option<Stroke>) {
        self.surface.set_fill(fill.map(fill_of));
        self.surface.set_stroke(stroke);
        self.surface.draw_path(path);
    }

    fn clipped(&mut self, loops: &[Vec<Position>], marks: &[Mark]) -> Option<()> {
        self.surface.push_clip_path(&path_of(segments_of(loops))?, &FillRule::NonZero);
        marks.iter().for_each(|mark| _ = self.mark(mark));
        self.surface.pop();
        Some(())
    }

    /// `None` if there was nothing to draw.
    fn mark(&mut self, mark: &Mark) -> Option<()> {
        match mark {
            Mark::Image(image) => {
                let ([width, height], levels) = (image.size, image.pixels.concat());
                let image = krilla::image::Image::from_rgba8(levels, width, height);
                self.surface.draw_image(image, Size::from_wh(width as f32, height as f32)?);
            }
            Mark::Fill { loops, colour } => {
                let seal = (colour[3] == u8::MAX).then(|| stroke_of(*colour, SEAL));
                self.draw(&path_of(segments_of(loops))?, Some(*colour), seal);
            }
            Mark::Stroke { lines, colour, width } => {
                self.draw(&path_of(segments_of(lines))?, None, Some(stroke_of(*colour, *width)));
            }
            Mark::Path { segments, fill, pen } => {
                self.draw(&path_of(segments.iter().copied())?, *fill, pen.map(round_stroke));
            }
            Mark::Clipped { loops, marks } => self.clipped(loops, marks)?,
            Mark::Discs { discs, colour } => {
                for (pen, centres) in by_look(discs, *colour) {
                    // One path is one coat of ink, so only dots that are far apart share one.
                    let paths = centres.len().div_ceil(DOTS_PER_PATH).max(centres.len().min(1000));
                    for first in 0..paths {
                        // A line of no length would be dropped.
                        let dot = |&[x, y]: &Position| {
                            [Segment::Move([x, y]), Segment::Line([x + 0.02, y])]
                        };
                        let dots = centres[first..].iter().step_by(paths).flat_map(dot);
                        self.draw(&path_of(dots)?, None, Some(round_stroke(pen)));
                    }
                }
            }
            Mark::Text(text) => self.text(text)?,
        }
        Some(())
    }

    fn text(&mut self, text: &Text) -> Option<()> {
        if let Some(pen) = text.halo_pen() {
            // As a path, since stroked text would be copied twice.
            self.draw(&path_of(text.outline())?, None, Some(round_stroke(pen)));
        }
        self.surface.set_fill(Some(fill_of(text.colour)));
        self.surface.set_stroke(None);
        let shaped = font::shape(&text.text);
        for run in shaped.glyphs.chunk_by(|a, b| a.font == b.font) {
            let font = self.font(run[0].font)?;
            let next_starts = run[1..].iter().map(|next| Some(next.offset[0])).chain([None]);
            let glyph = |(glyph, next): (&font::Glyph, Option<f32>)| {
                let advance = next.map_or(glyph.font.advance(glyph.id), |x| x - glyph.offset[0]);
                let id = GlyphId::new(glyph.id.0.into());
                KrillaGlyph::new(id, advance, 0.0, glyph.offset[1], 0.0, glyph.source.clone(), None)
            };
            let glyphs: Vec<_> = run.iter().zip(next_starts).map(glyph).collect();
            let [x, y] = text.page_from_ems(&shaped, [run[0].offset[0], 0.0]);
            let [cosine, sine] = if text.is_turned { [0.0, -1.0] } else { [1.0, 0.0] };
            self.surface.push_transform(&Transform::from_row(cosine, sine, -sine, cosine, x, y));
            let start = Point::from_xy(0.0, 0.0);
            self.surface.draw_glyphs(start, &glyphs, font, &shaped.text, text.size, false);
            self.surface.pop();
        }
        Some(())
    }

    fn font(&mut self, font: &'static Font) -> Option<krilla::text::Font> {
        if !self.fonts.iter().any(|(known, _)| *known == font) {
            self.fonts.push((font, krilla::text::Font::new(font.data.into(), font.index)?));
        }
        self.fonts.iter().find(|(known, _)| *known == font).map(|(_, parsed)| parsed.clone())
    }
}
