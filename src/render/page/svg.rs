//! Writes a page as SVG.

use super::marks::{Disc, Mark, Pen, Position, Segment, by_look, rounded, segments_of};
use super::svg_pieces::{self as pieces, MAX_CORNERS, MAX_PIXELS};
use super::{Page, Plot, Text, png};
use crate::render::font;
use crate::render::{Image, Rgba};
use base64::Engine as _;
use std::fmt;
use std::io::{self, Write};

pub(super) fn write(page: &Page, out: &mut dyn Write) -> io::Result<()> {
    let [width, height] = page.size.pixels;
    let [shown_width, shown_height] = match page.size.printed_inches {
        Some(inches) => inches.map(|side| format!("{}mm", (side * 25_400.0).round() / 1000.0)),
        None => page.size.pixels.map(|side| side.to_string()),
    };
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{shown_width}" height="{shown_height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif">"#
    )?;
    if !page.title.is_empty() {
        writeln!(out, "<title>{}</title>", escaped(&page.title))?;
    }
    if let Some(description) = &page.description {
        writeln!(out, "<desc>{}</desc>", escaped(description))?;
    }
    if let Some(colour) = page.background {
        writeln!(out, r#"<rect width="{width}" height="{height}" {}/>"#, Ink("fill", colour))?;
    }
    let mut svg = Svg { out, clips: 0 };
    for Plot { origin: [x, y], size: [plot_width, plot_height], marks } in &page.plots {
        // A nested svg element moves and clips. Crisp edges are what keep seams out from between fills.
        writeln!(
            svg.out,
            r#"<svg x="{x}" y="{y}" width="{plot_width}" height="{plot_height}" shape-rendering="crispEdges">"#
        )?;
        svg.marks(marks)?;
        writeln!(svg.out, "</svg>")?;
    }
    svg.marks(&page.marks)?;
    writeln!(out, "</svg>")
}

/// In bytes of PNG.
const MAX_WHOLE_IMAGE: usize = 3_000_000;
const SMOOTH: &str = r#"fill="none" shape-rendering="geometricPrecision""#;

struct Svg<'a> {
    out: &'a mut dyn Write,
    clips: usize,
}

impl Svg<'_> {
    fn marks(&mut self, marks: &[Mark]) -> io::Result<()> {
        marks.iter().try_for_each(|mark| match mark {
            Mark::Image(image) => self.image(image),
            Mark::Fill { loops, colour } => pieces::filled(loops).iter().try_for_each(|loops| {
                writeln!(self.out, r#"<path {} d="{}"/>"#, Ink("fill", *colour), Data(loops))
            }),
            Mark::Stroke { lines, colour, width }
                if lines.iter().map(Vec::len).sum::<usize>() > MAX_CORNERS =>
            {
                let pen = Some(Pen { colour: *colour, width: *width });
                self.long_path(&segments_of(lines).collect::<Vec<_>>(), None, pen)
            }
            Mark::Path { segments, fill, pen } if segments.len() > MAX_CORNERS => {
                self.long_path(segments, *fill, *pen)
            }
            Mark::Stroke { lines, colour, width } => {
                let (ink, width) = (Ink("stroke", *colour), rounded(*width));
                writeln!(
                    self.out,
                    r#"<path {SMOOTH} {ink} stroke-width="{width}" d="{}"/>"#,
                    Data(lines)
                )
            }
            Mark::Path { segments, fill, pen } => self.path(segments, *fill, *pen),
            Mark::Clipped { loops, marks } => {
                self.clips += 1;
                write!(self.out, r#"<clipPath id="clip{}">"#, self.clips)?;
                for loops in pieces::filled(loops) {
                    write!(self.out, r#"<path d="{}"/>"#, Data(&loops))?;
                }
                writeln!(self.out, "</clipPath>")?;
                writeln!(self.out, r#"<g clip-path="url(#clip{})">"#, self.clips)?;
                self.marks(marks)?;
                writeln!(self.out, "</g>")
            }
            Mark::Discs { discs, colour } => self.discs(discs, *colour),
            Mark::Text(text) => self.text(text),
        })
    }

    fn long_path(
        &mut self,
        segments: &[Segment],
        fill: Option<Rgba>,
        pen: Option<Pen>,
    ) -> io::Result<()> {
        match fill.map(|_| pieces::straight_loops(segments)) {
            Some(Some(loops)) => pieces::filled(&loops).iter().try_for_each(|loops| {
                self.path(&segments_of(loops).collect::<Vec<_>>(), fill, None)?;
                self.let_reader_forget()
            })?,
            Some(None) => self.path(segments, fill, None)?,
            None => {}
        }
        let lines = pen.map(|_| pieces::stroked(segments)).unwrap_or_default();
        lines.iter().try_for_each(|piece| {
            self.path(piece, None, pen).and_then(|()| self.let_reader_forget())
        })
    }

    fn path(
        &mut self,
        segments: &[Segment],
        fill: Option<Rgba>,
        pen: Option<Pen>,
    ) -> io::Result<()> {
        let fill = fill.map_or(r#"fill="none""#.into(), |colour| Ink("fill", colour).to_string());
        let pen = pen.map(round_pen).unwrap_or_default();
        write!(self.out, r#"<path shape-rendering="geometricPrecision" {fill}{pen} d=""#)?;
        for segment in segments {
            let (letter, points): (char, &[Position]) = match segment {
                Segment::Move(to) => ('M', std::slice::from_ref(to)),
                Segment::Line(to) => ('L', std::slice::from_ref(to)),
                Segment::Cubic(points) => ('C', points),
                Segment::Close => ('z', &[]),
            };
            let numbers = points.as_flattened().iter().map(|&along| rounded(along).to_string());
            write!(self.out, "{letter}{}", numbers.collect::<Vec<_>>().join(" "))?;
        }
        writeln!(self.out, r#""/>"#)
    }

    /// In strips, if it does not pack small.
    fn image(&mut self, image: &Image) -> io::Result<()> {
        let (width, whole) = (image.size[0], png::bytes_of(image)?);
        if whole.len() <= MAX_WHOLE_IMAGE {
            return self.strip(0, image.size, &whole);
        }
        let rows = (MAX_PIXELS / width as usize).max(1);
        for (pixels, top) in image.pixels.chunks(rows * width as usize).zip((0..).step_by(rows)) {
            let size = [width, (pixels.len() / width as usize) as u32];
            self.strip(top, size, &png::bytes_of(&Image { size, pixels: pixels.to_vec() })?)?;
        }
        Ok(())
    }

    fn strip(&mut self, top: usize, [width, height]: [u32; 2], png: &[u8]) -> io::Result<()> {
        let data = base64::engine::general_purpose::STANDARD.encode(png);
        writeln!(
            self.out,
            r#"<image y="{top}" width="{width}" height="{height}" image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,{data}"/>"#
        )?;
        self.let_reader_forget()
    }

    /// libxml2 frees what it has read only if its buffer ends between elements, and gives up after
    /// 10 MB. It reads 4,000 bytes at a time, so a longer blank is sure to hold such an end.
    fn let_reader_forget(&mut self) -> io::Result<()> {
        writeln!(self.out, "{:4200}", "")
    }

    fn discs(&mut self, discs: &[Disc], colour: Rgba) -> io::Result<()> {
        for (Pen { colour, width: diameter }, centres) in by_look(discs, colour) {
            // XML readers refuse very long attributes.
            for centres in centres.chunks(20_000) {
                let ink = Ink("stroke", colour);
                write!(
                    self.out,
                    r#"<path {SMOOTH} {ink} stroke-linecap="round" stroke-width="{diameter}" d=""#
                )?;
                centres.iter().try_for_each(|&[x, y]| {
                    write!(self.out, "M{} {}h.01", rounded(x), rounded(y))
                })?;
                writeln!(self.out, r#""/>"#)?;
            }
        }
        Ok(())
    }

    /// It stays text, so that it can be edited. The viewer shapes it again.
    fn text(&mut self, text: &Text) -> io::Result<()> {
        let ([x, y], size) = (text.at.map(rounded), rounded(text.size));
        let shaped = font::shape(&text.text);
        let along = if shaped.is_right_to_left { 1.0 - text.anchor } else { text.anchor };
        let anchor = ["start", "middle", "end"][(2.0 * along) as usize];
        let ink = Ink("fill", text.colour);
        write!(
            self.out,
            r#"<text x="{x}" y="{y}" font-size="{size}" text-anchor="{anchor}" {ink}"#
        )?;
        if text.is_turned {
            write!(self.out, r#" transform="rotate(-90 {x} {y})""#)?;
        }
        if shaped.is_right_to_left {
            write!(self.out, r#" direction="rtl""#)?;
        }
        if let Some(pen) = text.halo_pen() {
            write!(self.out, r#" paint-order="stroke"{}"#, round_pen(pen))?;
        }
        if let Some(glyph) = shaped.glyphs.iter().find(|glyph| !glyph.font.is_built_in()) {
            let family = escaped(&glyph.font.family.replace(['\'', '\\'], ""));
            write!(self.out, r#" font-family="DejaVu Sans, '{family}', Verdana, sans-serif""#)?;
        }
        writeln!(self.out, ">{}</text>", escaped(&text.text))
    }
}

/// Attributes, with a space before them.
fn round_pen(Pen { colour, width }: Pen) -> String {
    let (ink, width) = (Ink("stroke", colour), rounded(width));
    format!(r#" {ink} stroke-width="{width}" stroke-linejoin="round" stroke-linecap="round""#)
}

fn escaped(text: &str) -> String {
    quick_xml::escape::escape(font::printable(text)).into_owned()
}

/// A `fill` or `stroke` attribute, with its opacity.
struct Ink(&'static str, Rgba);

impl fmt::Display for Ink {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(name, [red, green, blue, alpha]) = *self;
        write!(formatter, r##"{name}="#{red:02x}{green:02x}{blue:02x}""##)?;
        if alpha < 255 {
            write!(formatter, r#" {name}-opacity="{:.3}""#, f32::from(alpha) / 255.0)?;
        }
        Ok(())
    }
}

struct Data<'a>(&'a [Vec<Position>]);

impl fmt::Display for Data<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in self.0 {
            let mut last: Option<Position> = None;
            for [x, y] in line.iter().map(|position| position.map(rounded)) {
                match last.replace([x, y]) {
                    None => write!(formatter, "M{x} {y}")?,
                    Some([_, last_y]) if last_y == y => write!(formatter, "H{x}")?,
                    Some([last_x, _]) if last_x == x => write!(formatter, "V{y}")?,
                    Some(_) => write!(formatter, "L{x} {y}")?,
                }
            }
            if line.len() > 2 {
                formatter.write_str("z")?;
            }
        }
        Ok(())
    }
}
