//! A legend of swatches in rows under a figure's plot. Lengths are in units.

use crate::format::counted;
use crate::render::page::{Mark, Position, Text, hatching, rectangle};
use crate::render::{Rgba, Swatch, font};

const TEXT: f32 = 12.0;
const ROW: f32 = 19.0;
const SWATCH: f32 = 13.0;
/// After a swatch, and after its label.
const GAPS: [f32; 2] = [5.0, 14.0];
/// Groups that would need more rows than this are left out.
const MAX_GROUP_ROWS: usize = 3;

pub(super) struct SwatchRows {
    rows: Vec<Vec<Swatch>>,
    /// Below 1 where the page is too small for the legend at full size.
    scale: f32,
}

fn entry_width(swatch: &Swatch) -> f32 {
    SWATCH + GAPS[0] + font::width(&swatch.label, TEXT) + GAPS[1]
}

fn row_width(row: &[Swatch]) -> f32 {
    row.iter().map(entry_width).sum::<f32>() - GAPS[1]
}

fn flowed(swatches: &[Swatch], width: f32) -> Vec<Vec<Swatch>> {
    let mut rows: Vec<Vec<Swatch>> = Vec::new();
    for swatch in swatches {
        match rows.last_mut() {
            Some(row) if row_width(row) + entry_width(swatch) <= width => row.push(swatch.clone()),
            _ => rows.push(vec![swatch.clone()]),
        }
    }
    rows
}

impl SwatchRows {
    /// It is made smaller only if it would not fit the room.
    pub fn new(swatches: &[Swatch], [width, height]: [f32; 2]) -> Self {
        let mut scale = 1.0;
        loop {
            let legend = Self { rows: flowed(swatches, width / scale), scale };
            if legend.width() <= width && legend.height() <= height.max(ROW) || scale < 0.05 {
                return legend;
            }
            scale *= 0.93;
        }
    }

    /// `groups` are the first of `count`.
    pub fn of_groups(groups: &[Swatch], count: usize, others: &[Swatch], room: [f32; 2]) -> Self {
        let listing = |listed: usize| {
            let rest = format!("and {}", counted(count - listed, "other"));
            let rest = (listed < count).then(|| Swatch::plain([0; 4], rest));
            [&groups[..listed], rest.as_slice(), others].concat()
        };
        // No swatch is so narrow that more would fit.
        let most = groups.len().min(MAX_GROUP_ROWS * (room[0] / (2.0 * SWATCH)) as usize);
        let fits = |swatches: &Vec<Swatch>| flowed(swatches, room[0]).len() <= MAX_GROUP_ROWS;
        let longest = (1..=most).rev().map(listing).find(fits);
        Self::new(&longest.unwrap_or_else(|| listing(most.min(1))), room)
    }

    pub fn width(&self) -> f32 {
        self.scale * self.rows.iter().map(|row| row_width(row)).fold(0.0, f32::max)
    }

    pub fn height(&self) -> f32 {
        self.scale * ROW * self.rows.len() as f32
    }

    /// The same rows, with only those swatches that `legend` has, and in its colours.
    pub fn showing(&self, legend: &[Swatch]) -> Self {
        let current = |swatch: &Swatch| match legend.iter().find(|it| it.label == swatch.label) {
            None if swatch.is_hatched => None,
            found => Some(found.unwrap_or(swatch).clone()),
        };
        let rows = self.rows.iter().map(|row| row.iter().filter_map(current).collect()).collect();
        Self { rows, scale: self.scale }
    }

    /// `top` is the middle of its top edge, in pixels.
    pub fn marks(&self, top: Position, unit: f32, ink: Rgba) -> Vec<Mark> {
        let (unit, mut marks) = (unit * self.scale, Vec::new());
        for (row, number) in self.rows.iter().zip(1u16..) {
            let mut x = top[0] - 0.5 * row_width(row) * unit;
            let baseline = top[1] + (ROW * f32::from(number) - 4.0) * unit;
            for swatch in row {
                let corners = [
                    [x, baseline - (SWATCH - 2.0) * unit],
                    [x + SWATCH * unit, baseline + 2.0 * unit],
                ];
                marks.extend(swatch_marks(swatch, corners, unit, ink));
                let at = [x + (SWATCH + GAPS[0]) * unit, baseline];
                marks.push(Mark::Text(Text::new(&swatch.label, at, TEXT * unit, ink)));
                x += entry_width(swatch) * unit;
            }
        }
        marks
    }
}

/// The square between two corners, which are in pixels.
pub(super) fn swatch_marks(
    swatch: &Swatch,
    corners: [Position; 2],
    unit: f32,
    ink: Rgba,
) -> Vec<Mark> {
    let square = || vec![rectangle(corners[0], corners[1])];
    let marks = [
        (swatch.colour[3] > 0).then(|| Mark::Fill { loops: square(), colour: swatch.colour }),
        swatch.is_hatched.then(|| hatching(square(), corners, ink, (0.75 * unit).round().max(1.0))),
        swatch.edge.map(|colour| Mark::Stroke { lines: square(), colour, width: 0.8 * unit }),
    ];
    marks.into_iter().flatten().collect()
}
