//! Draws a page into pixels.

use super::marks::{Mark, Page, Position, Text};
use crate::render::font::{self, FACE};
use crate::render::{Image, Rgba};
use tiny_skia::{FillRule, Paint, Path, PathBuilder, PixmapMut, Stroke, Transform};

pub(super) fn draw(page: Page) -> Image {
    let mut marks = page.plot.into_iter();
    let Some(Mark::Image(mut plot)) = marks.next() else {
        unreachable!("a page for pixels begins its plot with an image")
    };
    draw_marks(marks.as_slice(), &mut plot);
    if plot.size == page.size {
        return plot;
    }
    let mut image = Image::filled(page.size, page.background.unwrap_or([0; 4]));
    image.paste(&plot, page.plot_origin);
    draw_marks(&page.margins, &mut image);
    with_plain_alpha(image)
}

/// One mark on a see-through ground.
pub(super) fn draw_alone(mark: Mark, size: [u32; 2]) -> Image {
    if let Mark::Image(image) = mark {
        return image;
    }
    let mut image = Image::filled(size, [0; 4]);
    draw_marks(&[mark], &mut image);
    with_plain_alpha(image)
}

/// The canvas keeps colour multiplied by alpha, and an [`Image`] does not.
fn with_plain_alpha(mut image: Image) -> Image {
    for pixel in image.pixels.iter_mut().filter(|pixel| (1..255).contains(&pixel[3])) {
        let alpha = u32::from(pixel[3]);
        pixel[..3]
            .iter_mut()
            .for_each(|level| *level = (u32::from(*level) * 255 / alpha).min(255) as u8);
    }
    image
}

pub(super) fn draw_marks(marks: &[Mark], image: &mut Image) {
    let [width, height] = image.size;
    if let Some(mut canvas) = PixmapMut::from_bytes(image.pixels.as_flattened_mut(), width, height)
    {
        for mark in marks {
            draw_mark(mark, &mut canvas, None);
        }
    }
}

fn paint_of([red, green, blue, alpha]: Rgba) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, alpha);
    paint
}

fn path_of(lines: &[Vec<Position>]) -> Option<Path> {
    traced(lines, true)
}

fn traced(lines: &[Vec<Position>], closes: bool) -> Option<Path> {
    let mut path = PathBuilder::new();
    for line in lines {
        path.move_to(line[0][0], line[0][1]);
        line[1..].iter().for_each(|&[x, y]| path.line_to(x, y));
        if closes && line.len() > 2 {
            path.close();
        }
    }
    path.finish()
}

fn draw_mark(
    mark: &Mark,
    canvas: &mut PixmapMut<'_>,
    mask: Option<&tiny_skia::Mask>,
) -> Option<()> {
    let (rule, still) = (FillRule::Winding, Transform::identity());
    match mark {
        Mark::Fill { loops, colour } => {
            canvas.fill_path(&path_of(loops)?, &paint_of(*colour), rule, still, mask)
        }
        Mark::Stroke { lines, colour, width } => {
            let stroke = Stroke { width: *width, ..Stroke::default() };
            canvas.stroke_path(&path_of(lines)?, &paint_of(*colour), &stroke, still, mask);
        }
        Mark::Clipped { loops, marks } => {
            let mut mask = tiny_skia::Mask::new(canvas.width(), canvas.height())?;
            mask.fill_path(&path_of(loops)?, rule, true, still);
            for mark in marks {
                draw_mark(mark, canvas, Some(&mask));
            }
        }
        Mark::Text(text) => {
            canvas.fill_path(&lettering(text)?, &paint_of(text.colour), rule, still, mask)
        }
        Mark::Shapes { areas, fill, lines, stroke, width } => {
            if let Some(path) = path_of(areas) {
                canvas.fill_path(&path, &paint_of(*fill), rule, still, mask);
            }
            let pen = Stroke {
                width: *width,
                line_join: tiny_skia::LineJoin::Round,
                ..Stroke::default()
            };
            canvas.stroke_path(&traced(lines, false)?, &paint_of(*stroke), &pen, still, mask);
        }
        Mark::Image(image) => {
            for (under, &[red, green, blue, alpha]) in
                canvas.data_mut().as_chunks_mut().0.iter_mut().zip(&image.pixels)
            {
                *under = crate::render::colour::mixed(
                    *under,
                    [red, green, blue, 255],
                    f32::from(alpha) / 255.0,
                );
            }
        }
        Mark::Discs { .. } => {
            unreachable!("these are painted into the plot's image")
        }
    }
    Some(())
}

fn lettering(text: &Text) -> Option<Path> {
    let (mut pen, em) = (Pen { path: PathBuilder::new(), x: 0.0 }, f32::from(FACE.units_per_em()));
    for glyph in font::glyphs(&text.text) {
        FACE.outline_glyph(glyph.id, &mut pen);
        pen.x += glyph.advance * em;
    }
    let ([x, y], scale) = (text.start(), text.size / em);
    let placed =
        Transform::from_scale(scale, -scale).post_rotate(if text.is_turned { -90.0 } else { 0.0 });
    pen.path.finish()?.transform(placed.post_translate(x, y))
}

/// Collects glyph outlines along a baseline, in the font's units.
struct Pen {
    path: PathBuilder,
    x: f32,
}

impl ttf_parser::OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.x + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.x + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.x + x1, y1, self.x + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.x + x1, y1, self.x + x2, y2, self.x + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
