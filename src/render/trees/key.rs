//! The key under a tree, which says what its shapes stand for.

use super::TreeSource;
use super::drawing::{Drawing, Rectangle};
use crate::format::counted;
use crate::render::MEMBER;
use crate::render::Rgba;
use crate::render::TypeWords;
use crate::render::page::Position;
use crate::{CellType, Engine};

const ROW_HEIGHT: f32 = 18.0;
const GAP_ABOVE: f32 = 4.0;
const SYMBOL_SIDE: f32 = 12.0;
/// The width of an entry, apart from its text.
const SYMBOL_ROOM: f32 = SYMBOL_SIDE + 16.0;
/// More groups than this are counted together.
const MAX_GROUPS: usize = 12;

#[derive(Debug, Clone, Copy)]
enum Symbol {
    Cell(CellType),
    Split,
    Path,
    Folded,
    Twigs,
    Colour(Rgba),
    None,
}

/// Entries with their places, wrapped to a width.
#[derive(Debug, Default)]
pub(crate) struct Key {
    entries: Vec<(Symbol, String, Position)>,
}

impl Key {
    pub fn of_box_tree(engine: Engine, has_path: bool, width: f32, drawing: &Drawing<'_>) -> Self {
        let cell = |kind| (Symbol::Cell(kind), TypeWords::of(kind, engine).label.to_owned());
        let mut entries = vec![
            (Symbol::Split, "Box that splits".into()),
            cell(CellType::One),
            cell(CellType::Two),
        ];
        entries.extend(has_path.then(|| (Symbol::Path, "Path to the pin".into())));
        Self::wrapped(entries, width, drawing)
    }

    pub fn of_folds(width: f32, drawing: &Drawing<'_>) -> Self {
        Self::wrapped(Self::folds(), width, drawing)
    }

    /// The folds if there are any, and the groups.
    pub(super) fn of_distance_tree(
        source: TreeSource<'_>,
        has_folds: bool,
        has_pin: bool,
        width: f32,
        drawing: &Drawing<'_>,
    ) -> Self {
        let mut entries = if has_folds { Self::folds() } else { Vec::new() };
        entries.extend(has_pin.then(|| (Symbol::Colour(MEMBER), "Wins the pinned place".into())));
        if let Some(coloured) = source.hues.groups() {
            let count = coloured.groups.list.len();
            entries.extend(coloured.listed(MAX_GROUPS).into_iter().map(|group| {
                let title = match coloured.groups.name(group) {
                    Some(_) => coloured.entry(group, 24),
                    None => coloured.groups.title(group),
                };
                (Symbol::Colour(coloured.swatch(group, &source.style)), title)
            }));
            if count > MAX_GROUPS {
                entries
                    .push((Symbol::None, format!("and {}", counted(count - MAX_GROUPS, "other"))));
            }
        }
        Self::wrapped(entries, width, drawing)
    }

    fn folds() -> Vec<(Symbol, String)> {
        vec![
            (Symbol::Folded, "Folded subtree".into()),
            (Symbol::Twigs, "Points that join a few at a time".into()),
        ]
    }

    fn wrapped(entries: Vec<(Symbol, String)>, width: f32, drawing: &Drawing<'_>) -> Self {
        let mut next = [0.0, GAP_ABOVE + 0.5 * ROW_HEIGHT];
        let place = |(symbol, text): (Symbol, String)| {
            let text = drawing.fitted(&text, width - SYMBOL_ROOM);
            let needed = SYMBOL_ROOM + drawing.width_of(&text);
            if next[0] > 0.0 && next[0] + needed > width {
                next = [0.0, next[1] + ROW_HEIGHT];
            }
            let at = next;
            next[0] += needed;
            (symbol, text, at)
        };
        Self { entries: entries.into_iter().map(place).collect() }
    }

    pub fn height(&self) -> f32 {
        self.entries.last().map_or(0.0, |(_, _, at)| at[1] + 0.5 * ROW_HEIGHT)
    }

    pub fn draw(&self, top: f32, drawing: &mut Drawing<'_>) {
        let (fill, edge) = (drawing.grey(0.16), drawing.grey(0.6));
        for (symbol, text, at) in &self.entries {
            let [x, y] = [at[0] + 3.0 + 0.5 * SYMBOL_SIDE, top + at[1]];
            let square = Rectangle::around([x, y], [SYMBOL_SIDE; 2]);
            let ([left, upper], [right, lower]) = (square.min, square.max);
            match *symbol {
                Symbol::Cell(kind) => {
                    drawing.fill(square, fill);
                    if kind == CellType::One {
                        drawing.hatch(square);
                    }
                    drawing.outline(square, edge, 0.9);
                }
                Symbol::Split => {
                    drawing.line(vec![[x, upper], [x, lower]], edge, 0.6);
                    drawing.line(vec![[left, y], [right, y]], edge, 0.6);
                    drawing.outline(square, edge, 0.9);
                }
                Symbol::Path => drawing.line(vec![[left, y], [right, y]], drawing.accent(), 2.4),
                Symbol::Folded => {
                    drawing.polygon(vec![[left, y], [right, upper], square.max], drawing.grey(0.45))
                }
                Symbol::Twigs => {
                    drawing.polygon(
                        vec![[x - 2.0, upper], [right, upper], square.max, [left, lower]],
                        fill,
                    );
                    drawing.line(vec![[left, upper], [left, lower], square.max], edge, 0.9);
                }
                Symbol::Colour(colour) => drawing.fill(square, colour),
                Symbol::None => {}
            }
            drawing.text(text.clone(), [right + 4.0, y], 0.0, drawing.grey(0.85));
        }
    }
}
