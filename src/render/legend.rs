//! What a picture's colours stand for.

use super::cluster_colours::Shade;
use super::colour::{Rgba, mixed};
use super::groups::{ColouredGroups, GroupFill};
use crate::CellType;
use crate::format::grouped;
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
    /// The exact term and what it means, for a tooltip.
    pub explanation: Option<&'static str>,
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

pub(super) fn cell_type_label(cell_type: CellType) -> &'static str {
    match cell_type {
        CellType::One => "Won by one point or clump",
        CellType::Two => "Won by another set",
    }
}

impl Swatch {
    pub fn plain(colour: Rgba, label: impl Into<String>) -> Self {
        Self {
            colour,
            edge: None,
            is_hatched: false,
            label: label.into(),
            size: None,
            explanation: None,
        }
    }

    fn explained(self, explanation: &'static str) -> Self {
        Self { explanation: Some(explanation), ..self }
    }

    fn of_cell_type(colour: Rgba, cell_type: CellType) -> Self {
        Self::plain(colour, cell_type_label(cell_type)).explained(match cell_type {
            CellType::One => "A type-1 cell: its cluster is one node of the distance-tree, which is a single point or a clump that single linkage keeps together.",
            CellType::Two => "A type-2 cell: any cell that no node of the distance-tree dominates.",
        })
    }

    pub fn size_label(&self) -> Option<String> {
        self.size.map(|size| grouped(size as u64))
    }
}

impl Legend {
    /// For hues that come from the clusters' positions.
    pub(super) fn of_clusters(style: &Style) -> Self {
        const WHAT: &str = "A cluster is the set of points with the most influence on a place. Each has one colour.";
        let grey = |heaviness: f32| Shade::example(heaviness).colour(style);
        let few = style.theme.pick("Darker: few points win", "Brighter: few points win");
        let many = style.theme.pick("Paler: many win", "Dimmer: many win");
        let mut swatches = vec![
            Swatch::plain(grey(0.0), few).explained(WHAT),
            Swatch::plain(grey(0.95), many).explained(WHAT),
        ];
        if style.hatching {
            swatches.push(Swatch {
                is_hatched: true,
                ..Swatch::of_cell_type(grey(0.4), CellType::One)
            });
        }
        Self::Swatches(swatches)
    }

    /// `unknown` is the colour of what the other engine painted, if it painted any.
    pub(super) fn of_cell_types([one, two]: [Rgba; 2], unknown: Option<Rgba>) -> Self {
        let numbered = |colour, cell_type: CellType| {
            let swatch = Swatch::of_cell_type(colour, cell_type);
            Swatch { label: format!("{} (type-{})", swatch.label, cell_type.number()), ..swatch }
        };
        let mut swatches = vec![numbered(one, CellType::One), numbered(two, CellType::Two)];
        swatches.extend(unknown.map(|colour| {
            Swatch::plain(colour, "Not known")
                .explained("The paper's cells are finer than a pixel here. Zoom in to see them.")
        }));
        Self::Swatches(swatches)
    }

    pub(super) fn of_groups(coloured: &ColouredGroups, style: &Style, is_hatched: bool) -> Self {
        let groups = &coloured.groups;
        let swatch = |group: usize| {
            let label = groups.numbered_name(group, MAX_CHARACTERS);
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
            ungrouped.map(|count| Swatch {
                size: Some(count),
                ..grey(1, "In no group").explained("Noise: points too sparse to belong to a group.")
            }),
            (groups.list.len() > 1).then(|| {
                grey(u32::MAX, "Contested")
                    .explained("No group has 90% of the weight of the cluster that wins here.")
            }),
            is_hatched.then(|| Swatch {
                is_hatched,
                edge,
                ..Swatch::of_cell_type(GroupFill::CONTESTED.grey(style), CellType::One)
            }),
        ];
        let count = groups.list.len();
        Self::Groups {
            groups: (0..count.min(MAX_LISTED)).map(swatch).collect(),
            count,
            others: others.into_iter().flatten().collect(),
        }
    }
}
