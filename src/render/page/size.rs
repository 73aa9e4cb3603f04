//! A page's size in pixels and on paper, and how large its text and lines are.

use crate::Error;
use crate::format::grouped;
use crate::limits::MAX_PIXELS;
use crate::scene::{Dpi, FigureSize, LengthUnit, TextSize};

/// The size of the axes' text, in units.
pub(crate) const AXIS_TEXT: f32 = 13.0;
pub(super) const POINTS_PER_INCH: f64 = 72.0;
/// On paper a unit is at least this many points, so the smallest text, of 11 units, is 7 pt.
const MIN_PRINTED_UNIT: f64 = 0.64;
/// How many units make the side of a square with the page's area, on a screen and on paper.
const UNITS_ACROSS_SCREEN: f32 = 760.0;
const UNITS_ACROSS_PAPER: f64 = 600.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PageSize {
    pub pixels: [u32; 2],
    /// Text, lines and dots are measured in units of this many pixels.
    pub unit: f32,
    /// `None` for a page that was given only in pixels, which count 96 to the inch.
    pub printed_inches: Option<[f64; 2]>,
    pub dpi: f64,
}

impl PageSize {
    pub fn of_pixels(pixels: [u32; 2]) -> Self {
        let unit = ((pixels[0] as f32 * pixels[1] as f32).sqrt() / UNITS_ACROSS_SCREEN).max(0.75);
        Self { pixels, unit, printed_inches: None, dpi: Dpi::SCREEN.into() }
    }

    /// A size in pixels with a resolution is a size on paper too.
    pub fn new(size: FigureSize, dpi: Option<Dpi>) -> Result<Self, Error> {
        size.check().map_err(Error::Invalid)?;
        let (is_printed, dpi) =
            (dpi.is_some() || size.unit != LengthUnit::Pixel, dpi.unwrap_or(size.usual_dpi()));
        let inches = size.sides.map(|side| side / size.unit.per_inch(dpi));
        let dpi = f64::from(dpi);
        let pixels = inches.map(|side| (side * dpi).round() as u32);
        let points = (inches[0] * inches[1]).sqrt() * POINTS_PER_INCH;
        let unit = (points / UNITS_ACROSS_PAPER).max(MIN_PRINTED_UNIT) * dpi / POINTS_PER_INCH;
        let page = match is_printed {
            true => Self { pixels, unit: unit as f32, printed_inches: Some(inches), dpi },
            false => Self::of_pixels(pixels),
        };
        page.check().map(|()| page).map_err(|error| match size.unit {
            LengthUnit::Pixel => error,
            _ => Error::Invalid(format!("{size} at {dpi} DPI: {error}")),
        })
    }

    pub fn check(&self) -> Result<(), Error> {
        let [width, height] = self.pixels;
        match u64::from(width) * u64::from(height) {
            1..=MAX_PIXELS => Ok(()),
            0 => Err(Error::Invalid("an image must be at least 1 pixel wide and high".into())),
            pixels => Err(Error::Invalid(format!(
                "{width} × {height} is {} pixels, and the limit is {} megapixels",
                grouped(pixels),
                MAX_PIXELS / 1_000_000
            ))),
        }
    }

    /// With the axes' text at this size, and all other text, lines and dots in proportion.
    pub fn with_text(self, size: Option<TextSize>) -> Self {
        let pixels = |size: TextSize| (f64::from(size) * self.dpi / POINTS_PER_INCH) as f32;
        Self { unit: size.map_or(self.unit, |size| pixels(size) / AXIS_TEXT), ..self }
    }

    /// With more pixels, and text of the same size.
    pub fn enlarged(&self, added: [u32; 2]) -> Self {
        let pixels = [0, 1].map(|axis| self.pixels[axis] + added[axis]);
        let inches = |old: [f64; 2]| [0, 1].map(|a| old[a] + f64::from(added[a]) / self.dpi);
        Self { pixels, printed_inches: self.printed_inches.map(inches), ..*self }
    }

    /// Of outlines, borders and hatching, in pixels.
    pub fn line_width(&self) -> u32 {
        ((0.75 * self.unit).round() as u32).max(1)
    }

    pub fn inches(&self) -> [f64; 2] {
        self.printed_inches.unwrap_or(self.pixels.map(|side| f64::from(side) / self.dpi))
    }

    /// The size of the axes' text on paper.
    pub fn text_points(&self) -> Option<f64> {
        self.printed_inches.map(|_| self.text_size())
    }

    /// The same, with a screen's pixels at 96 to the inch.
    pub fn text_size(&self) -> f64 {
        f64::from(AXIS_TEXT * self.unit) * POINTS_PER_INCH / self.dpi
    }

    /// The same page and layout with at most this many pixels on its longer side, for a preview.
    pub fn reduced_to(&self, longest: u32) -> Self {
        let scale = (f64::from(longest) / f64::from(self.pixels[0].max(self.pixels[1]))).min(1.0);
        Self {
            pixels: self.pixels.map(|side| ((f64::from(side) * scale).round() as u32).max(1)),
            unit: self.unit * scale as f32,
            dpi: self.dpi * scale,
            ..*self
        }
    }
}

/// As the user gave it.
impl std::fmt::Display for PageSize {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.printed_inches.map(|sides| sides.map(|side| (side * 254.0).round() / 10.0)) {
            Some([width, height]) => write!(formatter, "{width} × {height} mm"),
            None => write!(formatter, "{} × {} pixels", self.pixels[0], self.pixels[1]),
        }
    }
}
