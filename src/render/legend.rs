//! What a picture's colours stand for.

use super::colour::{Rgba, mixed};
use super::groups::{ColouredGroups, GroupFill};
use crate::format::{elided, grouped};
use crate::scene::Style;

/// No legend has room for more groups, or for a longer name.
const MAX_LISTED: usize = 200;
const MAX_CHARACTERS: usize = 32;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Swatch {
    pub colour: Rgba,
    pub edge: Option<Rgba>,
    pub is_hatched: bool,
    pub label: String,
    /// How many points it stands for.
    pub size: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Legend {
    Swatches(Vec<Swatch>),
    /// The groups, the heaviest first, and then what the other colours and the stripes mean.
    Groups {
        groups: Vec<Swatch>,
        count: usize,
        others: Vec<Swatch>,
    },
    /// Colours from the least value to the greatest, and labels at shares of the way along.
    Bar {
        title: &'static str,
        colours: Vec<Rgba>,
        ticks: Vec<(f32, String)>,
    },
}

impl Swatch {
    pub fn plain(colour: Rgba, label: impl Into<String>) -> Self {
        Self { colour, edge: None, is_hatched: false, label: label.into(), size: None }
    }

    pub fn size_label(&self) -> Option<String> {
        self.size.map(|size| grouped(size as u64))
    }
}

impl Legend {
    pub(super) fn of_groups(coloured: &ColouredGroups, style: &Style, is_hatched: bool) -> Self {
        let groups = &coloured.groups;
        let swatch = |group: usize| {
            let number = group + 1;
            let label = groups.name(group).map_or(number.to_string(), |name| {
                format!("{number} {}", elided(name, MAX_CHARACTERS))
            });
            Swatch {
                edge: Some(coloured.ink(group, style)),
                size: Some(groups.list[group].aggregate.rows as usize),
                ..Swatch::plain(coloured.swatch(group, style), label)
            }
        };
        let edge = Some(mixed(style.theme.paper(), style.theme.ink(), 0.35));
        let grey = |size: u32, label: &str| Swatch {
            edge,
            ..Swatch::plain(GroupFill { size, ..GroupFill::CONTESTED }.grey(style), label)
        };
        let ungrouped = Some(groups.ungrouped()).filter(|&count| count > 0);
        let others = [
            ungrouped.map(|count| Swatch { size: Some(count), ..grey(1, "None") }),
            (groups.list.len() > 1).then(|| grey(u32::MAX, "Contested")),
            is_hatched.then(|| Swatch { is_hatched, ..grey(u32::MAX, "Type-1 cell") }),
        ];
        let count = groups.list.len();
        Self::Groups {
            groups: (0..count.min(MAX_LISTED)).map(swatch).collect(),
            count,
            others: others.into_iter().flatten().collect(),
        }
    }
}
