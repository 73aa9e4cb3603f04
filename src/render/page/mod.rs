//! A page of marks, which can be written in any format.

mod gif;
mod marks;
mod paragraph;
mod pdf;
mod png;
mod size;
mod svg;
mod svg_pieces;
mod text;

pub(crate) use gif::write_gif;
pub(crate) use marks::*;
pub(crate) use paragraph::Paragraph;
pub(crate) use pdf::write_pdf;
pub(crate) use png::{draw_alone, draw_on};
pub(crate) use size::{AXIS_TEXT, PageSize};
pub(crate) use text::Text;

use crate::render::{Image, Rgba, font};
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

/// A notice names at most this many characters.
const MAX_NAMED: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FigureFormat {
    Png,
    Svg,
    Pdf,
}

impl FigureFormat {
    pub const ALL: [Self; 3] = [Self::Png, Self::Svg, Self::Pdf];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Pdf => "pdf",
        }
    }

    /// The format that a file's name ends in.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

pub(crate) struct Page {
    pub(super) size: PageSize,
    /// These two are for the file's metadata, which even a figure with no margins has.
    pub(super) title: String,
    pub(super) description: Option<String>,
    pub(super) background: Option<Rgba>,
    pub(super) plots: Vec<Plot>,
    /// Drawn last, anywhere on the page.
    pub(super) marks: Vec<Mark>,
}

/// An opaque rectangle of the page.
pub(super) struct Plot {
    pub origin: [u32; 2],
    pub size: [u32; 2],
    /// Relative to the origin, and clipped to the rectangle.
    pub marks: Vec<Mark>,
}

impl Page {
    /// The title is not drawn. With no background the page is see-through.
    pub fn of_marks(
        size: PageSize,
        title: &str,
        background: Option<Rgba>,
        marks: Vec<Mark>,
    ) -> Self {
        Self { size, title: title.into(), description: None, background, plots: Vec::new(), marks }
    }

    /// Puts another page on this one, with its top left corner at `origin`.
    pub(in crate::render) fn place(&mut self, mut other: Self, origin: [u32; 2]) {
        other.marks.iter_mut().for_each(|mark| mark.transform(1.0, origin.map(|at| at as f32)));
        for plot in &mut other.plots {
            plot.origin = [0, 1].map(|axis| plot.origin[axis] + origin[axis]);
        }
        self.marks.append(&mut other.marks);
        self.plots.append(&mut other.plots);
        self.description = self.description.take().or(other.description);
    }

    /// The marks of each plot.
    #[cfg(all(test, feature = "gui"))]
    pub fn plots(&self) -> impl Iterator<Item = &[Mark]> {
        self.plots.iter().map(|plot| &plot.marks[..])
    }

    pub fn write(self, format: FigureFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            FigureFormat::Png => png::write(self, out),
            FigureFormat::Svg => svg::write(&self, out),
            FigureFormat::Pdf => write_pdf([Ok(self)].into_iter(), out),
        }
    }

    pub fn image(self) -> Image {
        png::draw(self)
    }

    /// Names the characters that no font has, if there are any.
    pub fn notice(&self) -> Option<String> {
        let mut missing = BTreeSet::new();
        self.plots.iter().for_each(|plot| find_missing(&plot.marks, &mut missing));
        find_missing(&self.marks, &mut missing);
        let name = |&character: &char| format!("{character} (U+{:04X})", u32::from(character));
        let names = missing.iter().take(MAX_NAMED).map(name).collect::<Vec<_>>().join(", ");
        let rest = match missing.len() {
            0 => return None,
            1..=MAX_NAMED => String::new(),
            count => format!(" and {} more", count - MAX_NAMED),
        };
        Some(format!(
            "no installed font has a glyph for {names}{rest}, so a box is drawn instead; install \
             a font that has, such as one of the Noto family"
        ))
    }
}

fn find_missing(marks: &[Mark], missing: &mut BTreeSet<char>) {
    for mark in marks {
        match mark {
            Mark::Text(text) => missing.extend(font::shape(&text.text).missing()),
            Mark::Clipped { marks, .. } => find_missing(marks, missing),
            _ => {}
        }
    }
}
