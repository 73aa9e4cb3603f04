//! The dots in colours, by group or by a column.

use super::Dots;
use super::colour::{Rgba, mixed};
use super::groups::{ColouredGroups, category_colours};
use super::legend::{MAX_CHARACTERS, Swatch, Symbol};
use super::page::Mark;
use crate::diagram::{Grid, WeightedPoint};
use crate::format::{elided, round_logarithms, round_values};
use crate::scene::{Dataset, Palette, Projection, Style};
use crate::table::{Column, ColumnKind, Name, names::CODES};
use std::sync::Arc;

/// Numbers fall into about this many classes, which is as many as can be told apart in small dots.
const CLASSES: f64 = 6.0;
/// The classes span all but this share of the numbers at each end, and the end classes are open.
const TAIL: f64 = 0.02;
/// Positive numbers whose highest is this many times their median get a log scale.
const SKEW: f64 = 10.0;
/// Up to this many numbers are categories, and more are so only if their column's name says it.
const MAX_PLAIN_CODES: usize = 12;

/// Each point is in one class, and each class has a colour.
#[derive(Debug)]
pub(crate) struct DotColours {
    pub points: Arc<Dataset>,
    /// That of the column. `None` if the classes are the groups.
    pub title: Option<String>,
    /// The last is grey, for the points that are in no other.
    classes: Vec<Swatch>,
    of_point: Vec<u32>,
    /// Whether later classes are higher numbers, which go on top. Otherwise smaller classes do.
    are_ranked: bool,
}

impl DotColours {
    fn new(
        points: &Arc<Dataset>,
        (mut classes, rest): (Vec<Swatch>, &str),
        class_of: impl Fn(usize) -> Option<usize>,
        style: &Style,
    ) -> Self {
        let (last, theme) = (classes.len(), style.theme);
        classes.push(Swatch::plain(mixed(theme.paper(), theme.ink(), 0.3), rest));
        classes.iter_mut().for_each(|class| (class.symbol, class.size) = (Symbol::Dot, Some(0)));
        let of_point =
            Vec::from_iter((0..points.len()).map(|it| class_of(it).unwrap_or(last) as u32));
        of_point.iter().for_each(|&class| *classes[class as usize].size.get_or_insert(0) += 1);
        Self { points: points.clone(), title: None, classes, of_point, are_ranked: false }
    }

    /// The groups must be those of these points.
    pub fn of_groups(points: &Arc<Dataset>, coloured: &ColouredGroups, style: &Style) -> Self {
        let (order, numbers) = (coloured.listed(usize::MAX), coloured.groups.numbers());
        let mut class_of = vec![0; order.len()];
        order.iter().enumerate().for_each(|(class, &group)| class_of[group] = class);
        let swatch = |&group: &usize| Swatch {
            group: Some(group),
            ..Swatch::plain(coloured.dot(group, style), coloured.entry(group, MAX_CHARACTERS))
        };
        let class_of =
            |point: usize| Some(class_of[(*numbers.get(point)? as usize).checked_sub(1)?]);
        Self::new(points, (order.iter().map(swatch).collect(), "In no group"), class_of, style)
    }

    /// The classes suit `all`, which has these points among its own. The error is a whole message.
    pub fn of_column(
        points: &Arc<Dataset>,
        all: &Arc<Dataset>,
        name: &str,
        style: &Style,
    ) -> Result<Self, String> {
        let source = points.whole().table()?;
        let column = source.column(name)?;
        let row_in = |set: &Dataset, point: usize| source.row_of(set.index_in_whole(point));
        let rows = Vec::from_iter((0..all.len()).filter_map(|it| Some(row_in(all, it)? as u32)));
        let range = style.range.filter(|_| !style.layer.has_range());
        if range.is_some() && column.kind != ColumnKind::Number {
            return Err(format!("a colour range is for numbers, and {} holds none", column.title));
        }
        let are_codes =
            column.categories.len() <= MAX_PLAIN_CODES || Name::new(name).has_word(CODES);
        let is_text = column.kind == ColumnKind::Text;
        let colours = if is_text || column.has_categories() && are_codes && range.is_none() {
            let (classes, class_of) = category_classes(&column, [&source.rows, &rows], style);
            let has_rest =
                classes.len() < column.categories.iter().filter(|it| !it.is_empty()).count();
            let class_of = |point| class_of[column.category(row_in(points, point)?)];
            Self::new(
                points,
                (classes, if has_rest { "Other" } else { "No value" }),
                class_of,
                style,
            )
        } else {
            let breaks = breaks(&column, &column.sorted(&rows), range);
            let class_of = |point| {
                let value =
                    Some(column.number(row_in(points, point)?)).filter(|it| !it.is_nan())?;
                Some(breaks.partition_point(|&low| low <= value))
            };
            let classes = (number_classes(&column, &breaks, style), "No value");
            Self { are_ranked: true, ..Self::new(points, classes, class_of, style) }
        };
        Ok(Self { title: Some(column.title.clone()), ..colours })
    }

    /// The classes that have points.
    pub fn swatches(&self) -> impl Iterator<Item = &Swatch> + Clone {
        self.classes.iter().filter(|class| class.size > Some(0))
    }

    /// `points` may have moved since they were coloured. If a class is `lit`, the others fade.
    pub fn marks(
        &self,
        (points, projection): (&Dataset, &Projection),
        grid: &Grid,
        dots: Dots,
        lit: Option<&str>,
    ) -> Vec<Mark> {
        let mut members = vec![Vec::new(); self.classes.len()];
        for (point, (&at, &class)) in points.xy.iter().zip(&self.of_point).enumerate() {
            let (position, weight) = (projection.world_from_user(at), points.weight(point));
            members[class as usize].push(WeightedPoint { position, weight });
        }
        let lit = lit.filter(|&label| self.swatches().any(|class| class.label == label));
        let is_faded = |class: usize| lit.is_some_and(|label| self.classes[class].label != label);
        let mut order = Vec::from_iter(0..self.classes.len());
        order.sort_by_key(|&class| {
            let size = if self.are_ranked { 0 } else { members[class].len() };
            (!is_faded(class), class + 1 < self.classes.len(), std::cmp::Reverse(size))
        });
        let grey = self.classes[self.classes.len() - 1].colour;
        let layer = |class: usize| match is_faded(class) {
            true => (&members[class][..], super::colour::with_alpha(grey, 0.45)),
            false => (&members[class][..], self.classes[class].colour),
        };
        dots.in_colours(order.into_iter().map(layer), grid)
    }
}

/// The swatches, and each category's index among them. If the whole table has colours enough, a
/// category keeps its own under any filter.
fn category_classes(
    column: &Column,
    [whole, shown]: [&[u32]; 2],
    style: &Style,
) -> (Vec<Swatch>, Vec<Option<usize>>) {
    let colours = category_colours(style);
    let counts =
        column.counts(if column.categories.len() <= colours.len() { whole } else { shown });
    let mut order = column.in_order();
    order.retain(|&category| counts[category] > 0 && !column.categories[category].is_empty());
    let mut commonest = order.clone();
    commonest.sort_by_key(|&category| std::cmp::Reverse(counts[category]));
    commonest.truncate(colours.len());
    order.retain(|category| commonest.contains(category));
    let order = if column.kind == ColumnKind::Text { commonest } else { order };
    let mut class_of = vec![None; counts.len()];
    order.iter().enumerate().for_each(|(class, &category)| class_of[category] = Some(class));
    let label = |category: usize| elided(&column.categories[category], MAX_CHARACTERS);
    let swatches =
        order.into_iter().zip(colours).map(|(it, colour)| Swatch::plain(colour, label(it)));
    (swatches.collect(), class_of)
}

/// The round numbers at which one class ends and the next begins.
fn breaks(column: &Column, sorted: &[f64], range: Option<[f64; 2]>) -> Vec<f64> {
    if sorted.is_empty() {
        return Vec::new();
    }
    let at = |share: f64| sorted[(share * (sorted.len() - 1) as f64).round() as usize];
    let [low, high] = range.unwrap_or([at(TAIL), at(1.0 - TAIL)]);
    let mut breaks = match column.kind {
        _ if low == high => sorted.iter().copied().filter(|&it| it > low).take(1).collect(),
        ColumnKind::Date => {
            // Whole days, hours or minutes.
            let per_day = [1.0, 24.0].into_iter().find(|it| (high - low) * it >= CLASSES);
            let per_day = per_day.unwrap_or(1440.0);
            let whole = round_values(low * per_day, high * per_day, CLASSES, 1.0);
            whole.into_iter().map(|count| count / per_day).collect()
        }
        _ if range.is_none() && low > 0.0 && high > SKEW * at(0.5) => {
            let powers =
                round_logarithms(low.log10(), high.log10()).into_iter().map(|it| 10f64.powf(it));
            powers.map(|it| crate::format::rounded_to(it, 1e-3 * it)).collect()
        }
        _ => {
            let values = round_values(low, high, CLASSES, f64::from(column.is_whole)).into_iter();
            values.map(|it| crate::format::rounded_to(it, 1e-6 * (high - low))).collect::<Vec<_>>()
        }
    };
    breaks.retain(|&value| range.is_some() || value > low);
    breaks
}

/// Higher numbers stand out more from the paper.
fn number_classes(column: &Column, breaks: &[f64], style: &Style) -> Vec<Swatch> {
    let gradient =
        if style.palette == Palette::Safe { colorous::CIVIDIS } else { colorous::PLASMA };
    let [from, to] = style.theme.pick([0.9, 0.0], [0.25, 1.0]);
    let class = |index: usize| {
        let share = index as f64 / breaks.len().max(1) as f64;
        let colorous::Color { r, g, b } = gradient.eval_continuous(from + share * (to - from));
        let [low, high] =
            [index.wrapping_sub(1), index].map(|it| breaks.get(it).map(|&it| column.label(it)));
        let is_date = column.kind == ColumnKind::Date;
        let label = match (low, high) {
            (Some(low), Some(high)) => format!("{low} to {high}"),
            (Some(low), None) => format!("{low} or {}", if is_date { "later" } else { "more" }),
            (None, Some(high)) => format!("{} {high}", if is_date { "Before" } else { "Under" }),
            (None, None) => "Any value".into(),
        };
        let colour: Rgba = [r, g, b, 255];
        Swatch::plain(colour, label)
    };
    (0..=breaks.len()).map(class).collect()
}
