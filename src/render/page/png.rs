//! Draws a page into pixels.

use super::marks::{Disc, Mark, Pen, Position, Segment, segments_of};
use super::{Page, Plot};
use crate::render::colour::mixed;
use crate::render::{Image, Rgba};
use std::io::{self, Write};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Mask, Paint, Path, PathBuilder, PixmapMut, Stroke, Transform,
};

const METRES_PER_INCH: f64 = 0.0254;

pub(super) fn write(page: Page, out: &mut dyn Write) -> io::Result<()> {
    let ([width, height], per_metre) =
        (page.size.pixels, (page.size.dpi / METRES_PER_INCH).round() as u32);
    let mut encoder = png::Encoder::new(out, width, height);
    let unit = png::Unit::Meter;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit }));
    if let Some(text) = &page.description {
        encoder.add_text_chunk("Description".into(), text.clone()).map_err(unwrapped)?;
    }
    encode(&draw(page), encoder)
}

/// An image with no metadata, to go inside another file.
pub(super) fn bytes_of(image: &Image) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    encode(image, png::Encoder::new(&mut bytes, image.size[0], image.size[1]))?;
    Ok(bytes)
}

fn encode(image: &Image, mut encoder: png::Encoder<'_, impl Write>) -> io::Result<()> {
    encoder.set_color(png::ColorType::Rgba);
    // On diagrams this packs about as tightly as the default does, in a third of the time.
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let mut writer = encoder.write_header().map_err(unwrapped)?;
    writer.write_image_data(image.pixels.as_flattened()).map_err(unwrapped)?;
    writer.finish().map_err(unwrapped)
}

/// Keeps the kind of a failed write, so that a closed pipe is still known for one.
fn unwrapped(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

pub(super) fn draw(Page { size, background, mut plots, marks, .. }: Page) -> Image {
    let mut image = match plots.pop_if(|plot| plot.size == size.pixels) {
        Some(plot) => draw_plot(plot.marks, plot.size),
        None => Image::filled(size.pixels, background.unwrap_or([0; 4])),
    };
    for Plot { origin, size, marks } in plots {
        image.paste(&draw_plot(marks, size), origin);
    }
    draw_on(&marks, &mut image);
    with_plain_alpha(image)
}

fn draw_plot(marks: Vec<Mark>, size: [u32; 2]) -> Image {
    let mut marks = marks.into_iter().peekable();
    // An image that comes first is drawn on, since a copy may be hundreds of megabytes.
    let mut image = match marks.next_if(|mark| matches!(mark, Mark::Image(_))) {
        Some(Mark::Image(image)) => image,
        // Opaque, so that the seams between smooth fills are not holes.
        _ => Image::filled(size, [128, 128, 128, 255]),
    };
    draw_on(&marks.collect::<Vec<_>>(), &mut image);
    image
}

/// On a see-through ground.
pub(crate) fn draw_alone(marks: &[Mark], size: [u32; 2]) -> Image {
    let mut image = Image::filled(size, [0; 4]);
    draw_on(marks, &mut image);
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

pub(crate) fn draw_on(marks: &[Mark], image: &mut Image) {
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

/// Whether the loops are one rectangle round all of the canvas, which needs no mask.
fn is_whole(loops: &[Vec<Position>], canvas: &PixmapMut<'_>) -> bool {
    let size = [canvas.width(), canvas.height()].map(|side| side as f32);
    let is_corner = |at: &Position| (0..2).all(|a| at[a] < 0.01 || at[a] > size[a] - 0.01);
    matches!(loops, [only] if only.len() == 4 && only.iter().all(is_corner))
}

fn draw_mark(mark: &Mark, canvas: &mut PixmapMut<'_>, mask: Option<&Mask>) -> Option<()> {
    let (rule, still) = (FillRule::Winding, Transform::identity());
    match mark {
        Mark::Fill { loops, colour } => {
            canvas.fill_path(&path_of(segments_of(loops))?, &paint_of(*colour), rule, still, mask)
        }
        Mark::Stroke { lines, colour, width } => {
            let stroke = Stroke { width: *width, ..Stroke::default() };
            canvas.stroke_path(
                &path_of(segments_of(lines))?,
                &paint_of(*colour),
                &stroke,
                still,
                mask,
            );
        }
        Mark::Clipped { loops, marks } if is_whole(loops, canvas) => {
            marks.iter().for_each(|mark| _ = draw_mark(mark, canvas, None))
        }
        Mark::Clipped { loops, marks } => {
            let mut mask = Mask::new(canvas.width(), canvas.height())?;
            mask.fill_path(&path_of(segments_of(loops))?, rule, true, still);
            for mark in marks {
                draw_mark(mark, canvas, Some(&mask));
            }
        }
        Mark::Path { segments, fill, pen } => {
            let path = path_of(segments.iter().copied())?;
            fill.inspect(|&colour| canvas.fill_path(&path, &paint_of(colour), rule, still, mask));
            pen.inspect(|&pen| stroke_round(&path, pen, canvas, mask));
        }
        Mark::Text(text) => {
            let path = path_of(text.outline())?;
            text.halo_pen().inspect(|&pen| stroke_round(&path, pen, canvas, mask));
            canvas.fill_path(&path, &paint_of(text.colour), rule, still, mask)
        }
        Mark::Image(image) => {
            for (under, &[red, green, blue, alpha]) in
                canvas.data_mut().as_chunks_mut().0.iter_mut().zip(&image.pixels)
            {
                *under = mixed(*under, [red, green, blue, 255], f32::from(alpha) / 255.0);
            }
        }
        Mark::Discs { discs, colour } => {
            discs.iter().for_each(|&disc| draw_disc(disc, *colour, canvas))
        }
    }
    Some(())
}

/// Far quicker than a path, with up to a million of them.
fn draw_disc(
    Disc { centre: [x, y], radius, opacity }: Disc,
    colour: Rgba,
    canvas: &mut PixmapMut<'_>,
) {
    let (reach, width, height) = (radius + 0.5, canvas.width(), canvas.height());
    let span = |centre: f32, size: u32| {
        (centre - reach + 0.5) as u32..((centre + reach + 0.5) as u32).min(size)
    };
    let pixels: &mut [Rgba] = canvas.data_mut().as_chunks_mut().0;
    for row in span(y, height) {
        for column in span(x, width) {
            let (across, down) = (column as f32 + 0.5 - x, row as f32 + 0.5 - y);
            let cover = (reach - (across * across + down * down).sqrt()).clamp(0.0, 1.0);
            let pixel = &mut pixels[row as usize * width as usize + column as usize];
            *pixel = mixed(*pixel, colour, cover * opacity);
        }
    }
}

fn stroke_round(path: &Path, pen: Pen, canvas: &mut PixmapMut<'_>, mask: Option<&Mask>) {
    let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
    let stroke = Stroke { width: pen.width, line_cap, line_join, ..Stroke::default() };
    canvas.stroke_path(path, &paint_of(pen.colour), &stroke, Transform::identity(), mask);
}

fn path_of(segments: impl IntoIterator<Item = Segment>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for segment in segments {
        match segment {
            Segment::Move([x, y]) => path.move_to(x, y),
            Segment::Line([x, y]) => path.line_to(x, y),
            Segment::Cubic([[x1, y1], [x2, y2], [x, y]]) => path.cubic_to(x1, y1, x2, y2, x, y),
            Segment::Close => path.close(),
        }
    }
    path.finish()
}
