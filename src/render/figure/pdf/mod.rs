//! Writes a page as PDF, at 96 pixels to the inch.

mod embedded_font;

use super::marks::{Mark, Page, Position, Text, by_diameter, rounded};
use crate::render::{Image, Rgba};
use embedded_font::EmbeddedFont;
use pdf_writer::types::LineCapStyle;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use std::collections::BTreeSet;
use std::io::{self, Write};

const POINTS_PER_PIXEL: f32 = 0.75;
/// Fills are stroked this finely in their own colour, which closes the seams between them.
const SEAL: f32 = 0.12;
const FONT: Name<'_> = Name(b"F");
const IMAGE: Name<'_> = Name(b"I");

struct Drawing<'a> {
    content: Content,
    font: EmbeddedFont,
    opacities: BTreeSet<u8>,
    image: Option<&'a Image>,
}

pub(super) fn encode(page: &Page) -> io::Result<Vec<u8>> {
    let drawing = Drawing::of(page);
    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let [catalog, pages, leaf, stream, info, font, image] = [(); 7].map(|()| next.bump());
    let [width, height] = page.size.map(|side| side as f32 * POINTS_PER_PIXEL);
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
    if drawing.font.is_used() {
        resources.fonts().pair(FONT, font);
    }
    if drawing.image.is_some() {
        resources.x_objects().pair(IMAGE, image);
    }
    let mut states = resources.ext_g_states();
    for &alpha in &drawing.opacities {
        let name = format!("A{alpha}");
        let state = states.insert(Name(name.as_bytes()));
        state
            .start::<pdf_writer::writers::ExtGraphicsState<'_>>()
            .stroking_alpha(f32::from(alpha) / 255.0);
    }
    states.finish();
    resources.finish();
    writer.finish();

    if let Some(Image { size, pixels }) = drawing.image {
        let levels =
            deflated(&pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<u8>>())?;
        let mut object = pdf.image_xobject(image, &levels);
        object
            .width(size[0] as i32)
            .height(size[1] as i32)
            .bits_per_component(8)
            .filter(Filter::FlateDecode);
        object.color_space().device_rgb();
    }
    if drawing.font.is_used() {
        drawing.font.write(&mut pdf, font, &mut next)?;
    }
    pdf.stream(stream, &deflated(&drawing.content.finish())?).filter(Filter::FlateDecode);
    Ok(pdf.finish())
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
            font: EmbeddedFont::default(),
            opacities: BTreeSet::new(),
            image: None,
        };
        let [[width, height], [x, y], [plot_width, plot_height]] =
            [page.size, page.plot_origin, page.plot_size]
                .map(|pair| pair.map(|along| along as f32));
        drawing.content.transform([
            POINTS_PER_PIXEL,
            0.0,
            0.0,
            -POINTS_PER_PIXEL,
            0.0,
            height * POINTS_PER_PIXEL,
        ]);
        if let Some([red, green, blue]) = page.background.map(levels) {
            drawing
                .content
                .set_fill_rgb(red, green, blue)
                .rect(0.0, 0.0, width, height)
                .fill_nonzero();
        }
        drawing.content.save_state().transform([1.0, 0.0, 0.0, 1.0, x, y]);
        drawing.content.rect(0.0, 0.0, plot_width, plot_height).clip_nonzero().end_path();
        page.plot.iter().for_each(|mark| drawing.mark(mark));
        drawing.content.restore_state();
        page.margins.iter().for_each(|mark| drawing.mark(mark));
        drawing
    }

    fn path(&mut self, lines: &[Vec<Position>]) -> &mut Content {
        for line in lines {
            for (index, [x, y]) in line.iter().map(|position| position.map(rounded)).enumerate() {
                if index == 0 {
                    self.content.move_to(x, y)
                } else {
                    self.content.line_to(x, y)
                };
            }
            if line.len() > 2 {
                self.content.close_path();
            }
        }
        &mut self.content
    }

    fn pen(&mut self, colour: Rgba, width: f32) {
        let [red, green, blue] = levels(colour);
        self.content.set_stroke_rgb(red, green, blue).set_line_width(width);
        if colour[3] < 255 {
            self.opacities.insert(colour[3]);
            self.content.set_parameters(Name(format!("A{}", colour[3]).as_bytes()));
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
                self.content.transform([width, 0.0, 0.0, -height, 0.0, height]).x_object(IMAGE);
                self.image = Some(image);
            }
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

    fn text(&mut self, text: &Text) {
        self.brush(text.colour);
        let ([x, y], codes) = (text.start(), self.font.encode(&text.text));
        let matrix =
            if text.is_turned { [0.0, -1.0, -1.0, 0.0, x, y] } else { [1.0, 0.0, 0.0, -1.0, x, y] };
        self.content
            .begin_text()
            .set_font(FONT, text.size)
            .set_text_matrix(matrix)
            .show(Str(&codes))
            .end_text();
    }
}
