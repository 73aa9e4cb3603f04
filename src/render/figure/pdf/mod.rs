//! Writes a page as PDF.

mod fonts;

use super::Text;
use super::marks::{Mark, Pen, Position, Segment, by_diameter, rounded};
use super::page::{Page, Plot};
use super::page_size::POINTS_PER_INCH;
use crate::render::{Image, Rgba, font};
use fonts::{EmbeddedFonts, font_name};
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, TextStr};
use std::collections::BTreeSet;
use std::io::{self, Write};

/// Fills are stroked this finely in their own colour, which closes the seams between them.
const SEAL: f32 = 0.12;

struct Drawing<'a> {
    content: Content,
    fonts: EmbeddedFonts,
    opacities: BTreeSet<u8>,
    images: Vec<&'a Image>,
}

pub(super) fn encode(page: &Page) -> io::Result<Vec<u8>> {
    let drawing = Drawing::of(page);
    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let [catalog, pages, leaf, stream, info] = [(); 5].map(|()| next.bump());
    let fonts: Vec<Ref> = drawing.fonts.0.iter().map(|_| next.bump()).collect();
    let images: Vec<Ref> = drawing.images.iter().map(|_| next.bump()).collect();
    let [width, height] = size_in_points(page);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([leaf]).count(1);
    let mut about = pdf.document_info(info);
    about.title(TextStr(&page.title)).producer(TextStr("civd"));
    if let Some(description) = page.description {
        about.subject(TextStr(description));
    }
    drop(about);

    let mut writer = pdf.page(leaf);
    writer.media_box(Rect::new(0.0, 0.0, width, height)).parent(pages).contents(stream);
    let mut resources = writer.resources();
    let mut names = resources.fonts();
    for (index, &font) in fonts.iter().enumerate() {
        names.pair(Name(font_name(index).as_bytes()), font);
    }
    names.finish();
    let mut objects = resources.x_objects();
    for (index, &image) in images.iter().enumerate() {
        objects.pair(Name(format!("I{index}").as_bytes()), image);
    }
    objects.finish();
    let mut states = resources.ext_g_states();
    for &alpha in &drawing.opacities {
        let name = format!("A{alpha}");
        let state = states.insert(Name(name.as_bytes()));
        state
            .start::<pdf_writer::writers::ExtGraphicsState<'_>>()
            .stroking_alpha(f32::from(alpha) / 255.0)
            .non_stroking_alpha(f32::from(alpha) / 255.0);
    }
    states.finish();
    resources.finish();
    writer.finish();

    for (image, &id) in drawing.images.iter().zip(&images) {
        write_image(&mut pdf, image, id, &mut next)?;
    }
    for (font, &id) in drawing.fonts.0.iter().zip(&fonts) {
        font.write(&mut pdf, id, &mut next)?;
    }
    pdf.stream(stream, &deflated(&drawing.content.finish())?).filter(Filter::FlateDecode);
    Ok(pdf.finish())
}

fn size_in_points(page: &Page) -> [f32; 2] {
    page.size.inches().map(|side| (side * POINTS_PER_INCH) as f32)
}

/// An image that is see-through anywhere gets its alpha as a second, grey one.
fn write_image(
    pdf: &mut Pdf,
    Image { size, pixels }: &Image,
    id: Ref,
    next: &mut Ref,
) -> io::Result<()> {
    let mask = pixels.iter().any(|pixel| pixel[3] < 255).then(|| next.bump());
    for (object, channels) in [(Some(id), 0..3), (mask, 3..4)] {
        let Some(object) = object else { continue };
        let levels = deflated(
            &pixels.iter().flat_map(|pixel| &pixel[channels.clone()]).copied().collect::<Vec<u8>>(),
        )?;
        let mut writer = pdf.image_xobject(object, &levels);
        writer
            .width(size[0] as i32)
            .height(size[1] as i32)
            .bits_per_component(8)
            .filter(Filter::FlateDecode);
        if object != id {
            writer.color_space().device_gray();
            continue;
        }
        writer.color_space().device_rgb();
        if let Some(mask) = mask {
            writer.s_mask(mask);
        }
    }
    Ok(())
}

fn deflated(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn levels(colour: Rgba) -> [f32; 3] {
    [0, 1, 2].map(|channel| (f32::from(colour[channel]) / 0.255).round() / 1000.0)
}

impl<'a> Drawing<'a> {
    fn of(page: &'a Page) -> Self {
        let mut drawing = Self {
            content: Content::new(),
            fonts: EmbeddedFonts::default(),
            opacities: BTreeSet::new(),
            images: Vec::new(),
        };
        let [width, height] = page.size.pixels.map(|side| side as f32);
        let [across, down] = size_in_points(page);
        drawing.content.transform([across / width, 0.0, 0.0, -down / height, 0.0, down]);
        if let Some([red, green, blue]) = page.background.map(levels) {
            drawing
                .content
                .set_fill_rgb(red, green, blue)
                .rect(0.0, 0.0, width, height)
                .fill_nonzero();
        }
        if let Some(Plot { origin, size, marks }) = &page.plot {
            let [[x, y], [width, height]] =
                [origin, size].map(|pair| pair.map(|along| along as f32));
            drawing.content.save_state().transform([1.0, 0.0, 0.0, 1.0, x, y]);
            drawing.content.rect(0.0, 0.0, width, height).clip_nonzero().end_path();
            marks.iter().for_each(|mark| drawing.mark(mark));
            drawing.content.restore_state();
        }
        page.marks.iter().for_each(|mark| drawing.mark(mark));
        drawing
    }

    fn path(&mut self, lines: &[Vec<Position>]) -> &mut Content {
        self.traced(lines, true)
    }

    fn traced(&mut self, lines: &[Vec<Position>], closes: bool) -> &mut Content {
        for line in lines {
            for (index, [x, y]) in line.iter().map(|position| position.map(rounded)).enumerate() {
                if index == 0 {
                    self.content.move_to(x, y)
                } else {
                    self.content.line_to(x, y)
                };
            }
            if closes && line.len() > 2 {
                self.content.close_path();
            }
        }
        &mut self.content
    }

    fn pen(&mut self, colour: Rgba, width: f32) {
        let [red, green, blue] = levels(colour);
        self.content.set_stroke_rgb(red, green, blue).set_line_width(width);
        self.set_opacity(colour[3]);
    }

    fn set_opacity(&mut self, alpha: u8) {
        if alpha < 255 {
            self.opacities.insert(alpha);
            self.content.set_parameters(Name(format!("A{alpha}").as_bytes()));
        }
    }

    fn brush(&mut self, colour: Rgba) {
        let [red, green, blue] = levels(colour);
        self.content.set_fill_rgb(red, green, blue);
    }

    fn mark(&mut self, mark: &'a Mark) {
        self.content.save_state();
        match mark {
            Mark::Image(image) => {
                let [width, height] = image.size.map(|side| side as f32);
                let name = format!("I{}", self.images.len());
                self.content
                    .transform([width, 0.0, 0.0, -height, 0.0, height])
                    .x_object(Name(name.as_bytes()));
                self.images.push(image);
            }
            Mark::Shapes { areas, fill, lines, stroke, width } => {
                if !areas.is_empty() {
                    self.content.save_state();
                    self.brush(*fill);
                    self.set_opacity(fill[3]);
                    self.path(areas).fill_nonzero().restore_state();
                }
                if !lines.is_empty() {
                    self.pen(*stroke, *width);
                    self.content.set_line_join(LineJoinStyle::RoundJoin);
                    self.traced(lines, false).stroke();
                }
            }
            Mark::Path { segments, fill, pen } => self.curves(segments, *fill, *pen),
            Mark::Fill { loops, colour } if !loops.is_empty() => {
                self.brush(*colour);
                self.pen(*colour, SEAL);
                self.path(loops).fill_nonzero_and_stroke();
            }
            Mark::Fill { .. } => {}
            Mark::Stroke { lines, colour, width } => {
                self.pen(*colour, *width);
                self.path(lines).stroke();
            }
            Mark::Clipped { loops, marks } => {
                self.path(loops).clip_nonzero().end_path();
                marks.iter().for_each(|mark| self.mark(mark));
            }
            Mark::Discs { discs, colour } => {
                self.content.set_line_cap(LineCapStyle::RoundCap);
                for (diameter, centres) in by_diameter(discs) {
                    self.pen(*colour, diameter);
                    // Viewers slow down badly on one path with very many parts.
                    for [x, y] in centres.into_iter().map(|centre| centre.map(rounded)) {
                        self.content.move_to(x, y).line_to(x, y).stroke();
                    }
                }
            }
            Mark::Text(text) => self.text(text),
        }
        self.content.restore_state();
    }

    fn curves(&mut self, segments: &[Segment], fill: Option<Rgba>, pen: Option<Pen>) {
        if segments.is_empty() {
            return;
        }
        // The fill and the line may differ in opacity, so each has a state of its own.
        if let Some(colour) = fill {
            self.content.save_state();
            self.brush(colour);
            self.set_opacity(colour[3]);
            self.curved(segments).fill_nonzero().restore_state();
        }
        if let Some(Pen { colour, width }) = pen {
            self.content.save_state();
            self.content
                .set_line_cap(LineCapStyle::RoundCap)
                .set_line_join(LineJoinStyle::RoundJoin);
            self.pen(colour, width);
            self.curved(segments).stroke().restore_state();
        }
    }

    fn curved(&mut self, segments: &[Segment]) -> &mut Content {
        for segment in segments {
            match *segment {
                Segment::Move([x, y]) => self.content.move_to(rounded(x), rounded(y)),
                Segment::Line([x, y]) => self.content.line_to(rounded(x), rounded(y)),
                Segment::Cubic(points) => {
                    let [[x1, y1], [x2, y2], [x, y]] = points.map(|point| point.map(rounded));
                    self.content.cubic_to(x1, y1, x2, y2, x, y)
                }
                Segment::Close => self.content.close_path(),
            };
        }
        &mut self.content
    }

    fn text(&mut self, text: &Text) {
        if let Some(pen) = text.halo_pen() {
            // As a path, since stroked text would be copied twice.
            self.curves(&text.outline(), None, Some(pen));
        }
        self.brush(text.colour);
        self.set_opacity(text.colour[3]);
        let shaped = font::shape(&text.text);
        let [x, y] = text.page_from_ems(&shaped, [0.0; 2]);
        let matrix =
            if text.is_turned { [0.0, -1.0, -1.0, 0.0, x, y] } else { [1.0, 0.0, 0.0, -1.0, x, y] };
        self.content.begin_text().set_text_matrix(matrix);
        self.fonts.show(&shaped, text.size, &mut self.content);
        self.content.end_text();
    }
}
