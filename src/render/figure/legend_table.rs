//! A figure's legend of swatches, as a table that is read down its columns. Lengths are in units.

use super::legend_list::LegendList;
use crate::format::counted;
use crate::render::page::{Mark, Position, Text, hatching, rectangle};
use crate::render::{Rgba, Swatch, Symbol, diamond, font};

/// On paper this is the least that may be printed.
const TEXT: f32 = 11.0;
const ROW: f32 = 16.0;
const SWATCH: f32 = 11.0;
/// Between a swatch and its label. Twice this parts a label from its size.
const GAP: f32 = 5.0;
const COLUMN_GAP: f32 = 12.0;
const HEADINGS: [&str; 2] = ["Group", "Points"];

/// Where a table goes, and the most that it may take there.
#[derive(Debug, Clone, Copy)]
pub(super) struct TableRoom {
    /// Beside the plot a table has as few columns as it can, and under it as few rows.
    pub is_beside: bool,
    pub size: [f32; 2],
    /// How many times larger than the least its text is.
    pub scale: f32,
}

pub(super) struct LegendTable {
    /// Each with its width.
    columns: Vec<(Vec<Swatch>, f32)>,
    /// Headings, and each group's number of points.
    has_sizes: bool,
    /// It heads the first column.
    title: Option<String>,
    pub room: TableRoom,
}

impl LegendTable {
    fn with_rows(
        title: Option<&str>,
        entries: &[Swatch],
        rows: usize,
        has_sizes: bool,
        room: TableRoom,
    ) -> Self {
        let width = |swatch: &Swatch| {
            let size = swatch.size_label().filter(|_| has_sizes);
            let size = size.map_or(0.0, |size| 2.0 * GAP + font::width(&size, TEXT));
            SWATCH + GAP + font::width(&swatch.label, TEXT) + size
        };
        let least = if has_sizes { font::width(&HEADINGS.concat(), TEXT) + 2.0 * GAP } else { 0.0 };
        let column = |own: &[Swatch]| (own.to_vec(), own.iter().map(width).fold(least, f32::max));
        let mut columns: Vec<_> = entries.chunks(rows.max(1)).map(column).collect();
        if let Some((title, (_, width))) = title.zip(columns.first_mut()) {
            let sizes = if has_sizes { font::width(HEADINGS[1], TEXT) + 2.0 * GAP } else { 0.0 };
            *width = width.max(font::width(title, TEXT) + sizes);
        }
        Self { columns, has_sizes, title: title.map(String::from), room }
    }

    fn has_headings(&self) -> bool {
        self.has_sizes || self.title.is_some()
    }

    /// `None` if the entries do not fit, even without their sizes.
    pub fn new(title: Option<&str>, entries: &[Swatch], room: TableRoom) -> Option<Self> {
        let [width, height] = room.size;
        let fitted = |has_sizes: bool| {
            let most = ((height / (room.scale * ROW)) as usize)
                .checked_sub((has_sizes || title.is_some()).into())?;
            let least = match room.is_beside {
                true => entries.len().div_ceil(entries.len().div_ceil(most.max(1)).max(1)),
                false => entries.len().div_ceil((width / (2.0 * SWATCH)) as usize + 1),
            };
            let table = |rows: usize| Self::with_rows(title, entries, rows, has_sizes, room);
            (least..=most.min(entries.len())).map(table).find(|table| table.size()[0] <= width)
        };
        let wants_sizes = room.is_beside && entries.iter().any(|entry| entry.size.is_some());
        wants_sizes.then(|| fitted(true)).flatten().or_else(|| fitted(false))
    }

    /// Lists as many entries as fit, and counts the rest. It is made smaller only if
    /// it would not fit with none.
    pub fn shortened(list: &LegendList, room: TableRoom) -> Self {
        let LegendList { title, listed: groups, count, others } = list;
        let (title, count) = (title.as_deref(), *count);
        let entries = |listed: usize| {
            let rest = format!("and {}", counted(count - listed, "other"));
            let rest = (listed < count).then(|| Swatch::plain([0; 4], rest));
            [&groups[..listed], rest.as_slice(), &others[..]].concat()
        };
        let counts: Vec<usize> = (1..=groups.len()).collect();
        let most =
            counts.partition_point(|&listed| Self::new(title, &entries(listed), room).is_some());
        let entries = entries(most);
        let smaller =
            (0..40).map(|step| TableRoom { scale: room.scale * 0.93f32.powi(step), ..room });
        let mut tables = smaller.filter_map(|room| Self::new(title, &entries, room));
        tables.next().unwrap_or_else(|| Self::with_rows(None, &[], 1, false, room))
    }

    pub fn size(&self) -> [f32; 2] {
        let width: f32 = self.columns.iter().map(|(_, width)| width + COLUMN_GAP).sum();
        let rows = self.columns.first().map_or(0, |(first, _)| first.len());
        let height = ROW * (rows + usize::from(self.has_headings())) as f32;
        [(width - COLUMN_GAP).max(0.0), height].map(|side| side * self.room.scale)
    }

    /// `corner` is its top left, in pixels.
    pub fn marks(&self, corner: Position, unit: f32, ink: Rgba) -> Vec<Mark> {
        let (unit, mut marks, mut left) = (unit * self.room.scale, Vec::new(), 0.0);
        let at = |x: f32, y: f32| [corner[0] + x * unit, corner[1] + y * unit];
        let text = |text: &str, at: Position, anchor: f32| {
            Mark::Text(Text { anchor, ..Text::new(text, at, TEXT * unit, ink) })
        };
        for (column, width) in &self.columns {
            let right = left + width;
            let rule = |y: f32| Mark::Stroke {
                lines: vec![vec![at(left, y), at(right, y)]],
                colour: ink,
                width: 0.5 * unit,
            };
            if self.has_headings() {
                let title = self
                    .title
                    .as_deref()
                    .map_or(Some(HEADINGS[0]), |it| (left == 0.0).then_some(it));
                marks.extend(title.map(|title| text(title, at(left, TEXT - 2.0), 0.0)));
                marks.extend(self.has_sizes.then(|| text(HEADINGS[1], at(right, TEXT - 2.0), 1.0)));
                let is_ruled = self.has_sizes || self.columns.len() == 1;
                marks.extend(is_ruled.then(|| rule(TEXT + 2.0)));
            }
            for (swatch, row) in column.iter().zip(u16::from(self.has_headings())..) {
                let baseline = TEXT + 0.5 + ROW * f32::from(row);
                if swatch.symbol == Symbol::Heading {
                    marks.extend([
                        text(&swatch.label, at(left, baseline + 0.5), 0.0),
                        rule(baseline + 3.5),
                    ]);
                    continue;
                }
                let corners =
                    [at(left, baseline - SWATCH + 1.5), at(left + SWATCH, baseline + 1.5)];
                marks.extend(swatch_marks(swatch, corners, unit, ink));
                marks.push(text(&swatch.label, at(left + SWATCH + GAP, baseline), 0.0));
                let size = swatch.size_label().filter(|_| self.has_sizes);
                marks.extend(size.map(|size| text(&size, at(right, baseline), 1.0)));
            }
            left = right + COLUMN_GAP;
        }
        marks
    }
}

/// Its symbol between two corners, which are in pixels.
pub(crate) fn swatch_marks(
    swatch: &Swatch,
    corners: [Position; 2],
    unit: f32,
    ink: Rgba,
) -> Vec<Mark> {
    let (centre, half) = (
        [0, 1].map(|a| corners[0][a].midpoint(corners[1][a])),
        0.5 * (corners[1][0] - corners[0][0]),
    );
    match swatch.symbol {
        Symbol::Square => {}
        Symbol::Dot => return vec![Mark::circle(centre, 0.75 * half, Some(swatch.colour), None)],
        Symbol::Diamond => return vec![diamond(centre, 0.8 * half, [swatch.colour; 2])],
        Symbol::Heading => return Vec::new(),
    }
    let square = || vec![rectangle(corners[0], corners[1])];
    let marks = [
        (swatch.colour[3] > 0).then(|| Mark::Fill { loops: square(), colour: swatch.colour }),
        swatch
            .second_colour
            .map(|colour| Mark::Fill { loops: vec![square()[0][1..].to_vec()], colour }),
        swatch.is_hatched.then(|| hatching(square(), corners, ink, (0.75 * unit).round().max(1.0))),
        swatch.edge.map(|colour| Mark::Stroke { lines: square(), colour, width: 0.8 * unit }),
    ];
    marks.into_iter().flatten().collect()
}
