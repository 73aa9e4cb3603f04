//! What a scene keeps of its figure: the titles and the size.

use crate::geometry::Bounds;
use crate::limits::{MAX_DPI, MAX_INCHES, MAX_TEXT_SIZE, MIN_DPI, MIN_TEXT_SIZE};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The longer side of a figure whose size is not given, in pixels.
const USUAL_SIDE: f64 = 1200.0;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct FigureSettings {
    /// Empty for none.
    pub title: String,
    /// `None` takes the view's shape.
    pub size: Option<FigureSize>,
    pub dpi: Option<Dpi>,
    /// These three are empty for the usual ones.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub x_title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub y_title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub legend_title: String,
    /// `None` follows the size of the page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text_size: Option<TextSize>,
    /// For readers who need not know the algorithm: a white ground, and no cells.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub plain: bool,
}

/// That of the axes' text in points, within the limits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub(crate) struct TextSize(f64);

impl TryFrom<f64> for TextSize {
    type Error = String;

    fn try_from(points: f64) -> Result<Self, String> {
        let why =
            || format!("the text size must be from {MIN_TEXT_SIZE} to {MAX_TEXT_SIZE} points");
        (MIN_TEXT_SIZE..=MAX_TEXT_SIZE).contains(&points).then_some(Self(points)).ok_or_else(why)
    }
}

impl From<TextSize> for f64 {
    fn from(TextSize(points): TextSize) -> Self {
        points
    }
}

/// Pixels to the inch, within the limits.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub(crate) struct Dpi(f64);

impl Dpi {
    /// What SVG takes a pixel to be.
    pub const SCREEN: Self = Self(96.0);
    /// What most journals ask for.
    pub const PRINT: Self = Self(300.0);
}

impl TryFrom<f64> for Dpi {
    type Error = String;

    fn try_from(dpi: f64) -> Result<Self, String> {
        match (MIN_DPI..=MAX_DPI).contains(&dpi) {
            true => Ok(Self(dpi)),
            false => Err(format!("the DPI must be from {MIN_DPI} to {MAX_DPI}")),
        }
    }
}

impl From<Dpi> for f64 {
    fn from(Dpi(dpi): Dpi) -> Self {
        dpi
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LengthUnit {
    Pixel,
    Millimetre,
    Centimetre,
    Inch,
}

impl LengthUnit {
    pub const ALL: [Self; 4] = [Self::Millimetre, Self::Centimetre, Self::Inch, Self::Pixel];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Pixel => "px",
            Self::Millimetre => "mm",
            Self::Centimetre => "cm",
            Self::Inch => "in",
        }
    }

    pub fn per_inch(self, dpi: Dpi) -> f64 {
        match self {
            Self::Pixel => dpi.0,
            Self::Millimetre => 25.4,
            Self::Centimetre => 2.54,
            Self::Inch => 1.0,
        }
    }
}

/// A width and a height. As text it is `1200x800`, `85mmx60mm`, `85x60mm` or a preset's name.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct FigureSize {
    pub sides: [f64; 2],
    pub unit: LengthUnit,
}

pub(crate) struct SizePreset {
    pub name: &'static str,
    pub title: &'static str,
    pub size: FigureSize,
}

impl FigureSize {
    /// The usual widths of a journal's page, and a 16:9 slide.
    pub const PRESETS: [SizePreset; 3] = [
        SizePreset { name: "one-column", title: "One column", size: Self::millimetres(85.0, 70.0) },
        SizePreset {
            name: "two-column",
            title: "Two columns",
            size: Self::millimetres(175.0, 110.0),
        },
        SizePreset { name: "slide", title: "Slide", size: Self::millimetres(320.0, 180.0) },
    ];

    /// A tree has no shape of its own.
    pub const OF_TREE: Self = Self { sides: [USUAL_SIDE, 800.0], unit: LengthUnit::Pixel };

    const fn millimetres(width: f64, height: f64) -> Self {
        Self { sides: [width, height], unit: LengthUnit::Millimetre }
    }

    /// The view's own shape, unless that would be a sliver.
    pub fn of_view(view: &Bounds<2>) -> Self {
        let side = |extent: f64| (USUAL_SIDE * (extent / view.side()).max(0.25)).round();
        Self { sides: view.extent().map(side), unit: LengthUnit::Pixel }
    }

    /// The resolution that holds when none is given.
    pub fn usual_dpi(&self) -> Dpi {
        if self.unit == LengthUnit::Pixel { Dpi::SCREEN } else { Dpi::PRINT }
    }

    pub fn check(&self) -> Result<(), String> {
        let is_pixels = self.unit == LengthUnit::Pixel;
        let is_too_long = |side: &f64| side / self.unit.per_inch(Dpi::PRINT) > MAX_INCHES;
        if is_pixels && self.sides.iter().any(|&side| side < 1.0) {
            Err("an image must be at least 1 pixel wide and high".into())
        } else if !self.sides.iter().all(|&side| side > 0.0) {
            Err("the width and the height must be above 0".into())
        } else if is_pixels && self.sides.iter().any(|side| side.fract() != 0.0) {
            Err("pixels come in whole numbers; for a size on paper add mm, cm or in".into())
        } else if !is_pixels && self.sides.iter().any(is_too_long) {
            Err(format!("a side may be at most {MAX_INCHES} inches, which is the limit of PDF"))
        } else {
            Ok(())
        }
    }
}

impl FromStr for FigureSize {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        if let Some(preset) = Self::PRESETS.iter().find(|preset| preset.name == text) {
            return Ok(preset.size);
        }
        // The x of "px" parts nothing.
        let is_cross = |&(at, _): &(usize, &str)| !text[..at].ends_with('p');
        let (at, cross) = text.match_indices(['x', '×']).find(is_cross).ok_or_else(how_to_write)?;
        let (width, width_unit) = length(&text[..at])?;
        let (height, height_unit) = length(&text[at + cross.len()..])?;
        let size = match (width_unit, height_unit) {
            (None, unit) => {
                Self { sides: [width, height], unit: unit.unwrap_or(LengthUnit::Pixel) }
            }
            (Some(_), None) => return Err("the height needs a unit too, as in 85mmx60mm".into()),
            (Some(unit), Some(other)) if unit == other => Self { sides: [width, height], unit },
            (Some(LengthUnit::Pixel), _) | (_, Some(LengthUnit::Pixel)) => {
                return Err("give both sides in pixels, or both in mm, cm or in".into());
            }
            (Some(unit), Some(other)) => {
                let scale = unit.per_inch(Dpi::PRINT) / other.per_inch(Dpi::PRINT);
                Self { sides: [width, height * scale], unit }
            }
        };
        size.check().map(|()| size)
    }
}

fn length(text: &str) -> Result<(f64, Option<LengthUnit>), String> {
    let text = text.trim();
    let (number, symbol) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let number = number.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let number = number.ok_or_else(how_to_write)?;
    match LengthUnit::ALL.into_iter().find(|unit| unit.symbol() == symbol) {
        None if !symbol.is_empty() => {
            Err(format!("`{symbol}` is not a unit; use mm, cm, in or px"))
        }
        unit => Ok((number, unit)),
    }
}

fn how_to_write() -> String {
    let presets = FigureSize::PRESETS.map(|preset| preset.name).join(", ");
    format!("write it as WxH, such as 1600x1200 or 85mmx60mm, or as one of {presets}")
}

impl fmt::Display for FigureSize {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height] = self.sides;
        let unit = if self.unit == LengthUnit::Pixel { "" } else { self.unit.symbol() };
        write!(formatter, "{width}{unit}x{height}{unit}")
    }
}

impl TryFrom<String> for FigureSize {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse().map_err(|why| format!("the figure's size {text:?} is wrong: {why}"))
    }
}

impl From<FigureSize> for String {
    fn from(size: FigureSize) -> Self {
        size.to_string()
    }
}

#[test]
fn sizes_are_read_in_every_unit_and_written_back() {
    for (text, written) in [
        ("1200x800", "1200x800"),
        ("1200px X 800px", "1200x800"),
        ("85mmx60mm", "85mmx60mm"),
        ("8.5 × 6 CM", "8.5cmx6cm"),
        ("3.5inx2in", "3.5inx2in"),
        ("85mmx1in", "85mmx25.4mm"),
        ("one-column", "85mmx70mm"),
    ] {
        let size: FigureSize = text.parse().unwrap();
        assert_eq!((size.to_string(), written.parse()), (written.into(), Ok(size)));
    }
}

#[test]
fn a_bad_size_says_what_is_wrong() {
    for (text, cause) in [
        ("85mm", "write it as WxH"),
        ("1x2x3", "write it as WxH"),
        ("nanxinf", "write it as WxH"),
        ("85ftx60ft", "`ft` is not a unit"),
        ("85mmx60", "needs a unit too"),
        ("85mmx600px", "both sides"),
        ("0x5", "at least 1 pixel"),
        ("-5x5mm", "above 0"),
        ("8.5x6", "whole numbers"),
        ("201x1in", "at most 200 inches"),
    ] {
        let error = text.parse::<FigureSize>().unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
