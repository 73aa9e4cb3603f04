//! All that a figure's legend lists: its layer's colours, its dots' and its places.

use super::DiagramFigure;
use crate::format::elided;
use crate::render::legend::{MAX_CHARACTERS, MAX_LISTED};
use crate::render::{Legend, Swatch, Symbol};

#[derive(Default)]
pub(super) struct LegendList {
    /// What `listed` are of. Groups need none.
    pub title: Option<String>,
    /// The first of `count` entries. They are cut short where there is no room.
    pub listed: Vec<Swatch>,
    pub count: usize,
    pub others: Vec<Swatch>,
}

impl LegendList {
    /// The first part heads the legend, and any later one has a heading within it.
    fn add(&mut self, title: Option<&str>, swatches: &[Swatch], count: usize) {
        let title = title.map(|title| elided(title, MAX_CHARACTERS));
        if self.count == 0 {
            (self.title, self.listed, self.count) = (title, swatches.to_vec(), count);
        } else if !swatches.is_empty() {
            self.others.push(Swatch::heading(title.unwrap_or("Group".into())));
            self.others.extend_from_slice(swatches);
        }
    }
}

impl DiagramFigure<'_> {
    pub(super) fn legend_list(&self, of_layer: &Legend) -> LegendList {
        let (mut list, is_plain) = (LegendList::default(), self.decorations.plain);
        let dots = self.data.dots.filter(|_| self.style.points);
        let of_dots = Vec::from_iter(dots.into_iter().flat_map(|it| it.swatches()).cloned());
        let are_by_group = dots.is_some_and(|it| it.title.is_none());
        let add_dots = |list: &mut LegendList| {
            let title = dots.and_then(|it| it.title.as_deref());
            list.add(title, &of_dots[..of_dots.len().min(MAX_LISTED)], of_dots.len())
        };
        // Only the algorithm's own entries have explanations.
        let is_kept = |it: &&Swatch| {
            !(is_plain && it.explanation.is_some() || are_by_group && it.size.is_some())
        };
        match of_layer {
            Legend::Groups { groups, count, others } if !are_by_group => {
                list.add(None, groups, *count);
                list.others.extend(others.iter().filter(is_kept).cloned());
                add_dots(&mut list);
            }
            Legend::Groups { others, .. } | Legend::Swatches(others) => {
                add_dots(&mut list);
                list.others.extend(others.iter().filter(is_kept).cloned());
            }
            Legend::Classes { title, swatches } => {
                add_dots(&mut list);
                list.add(Some(title), swatches, swatches.len());
            }
            Legend::Bar { .. } => add_dots(&mut list),
        }
        let place = Swatch::plain(self.style.theme.ink(), "");
        let place =
            |name| Swatch { symbol: Symbol::Diamond, label: elided(name, MAX_CHARACTERS), ..place };
        list.others.extend(self.data.places.map(|(_, name)| place(name)));
        let chosen = &self.decorations.legend_title;
        if !chosen.is_empty() && (list.count > 0 || !self.style.layer.has_scale()) {
            list.title = Some(chosen.clone());
        }
        list
    }
}
