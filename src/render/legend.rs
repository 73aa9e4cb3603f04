//! What a picture's colours stand for.

use super::clusters::Tone;
use super::colour::{Rgba, mixed};
use super::groups::{ColouredGroups, GroupFill};
use crate::format::grouped;
use crate::scene::Style;
use crate::{CellType, Engine};

/// No legend has room for more groups, or for a longer name.
pub(super) const MAX_LISTED: usize = 200;
pub(super) const MAX_CHARACTERS: usize = 48;
/// A blue and a red, in radians. They stand for all the hues.
const EXAMPLE_HUES: [f32; 2] = [4.2, 0.9];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Symbol {
    Square,
    Dot,
    Diamond,
    /// The entry is the title of those that follow it.
    Heading,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Swatch {
    pub symbol: Symbol,
    pub colour: Rgba,
    /// That of its lower right half.
    pub second_colour: Option<Rgba>,
    pub edge: Option<Rgba>,
    pub is_hatched: bool,
    /// The group that it stands for.
    pub group: Option<usize>,
    pub label: String,
    /// How many points it stands for.
    pub size: Option<usize>,
    /// The exact term and what it means, for a tooltip.
    pub explanation: Option<&'static str>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Legend {
    Swatches(Vec<Swatch>),
    /// The groups, and then what the other colours and the stripes mean.
    Groups {
        groups: Vec<Swatch>,
        count: usize,
        others: Vec<Swatch>,
    },
    /// Ranges of a quantity, from the lowest.
    Classes {
        title: String,
        swatches: Vec<Swatch>,
    },
    /// Colours from the least value to the greatest, and labels at shares of the way along.
    Bar {
        title: &'static str,
        colours: Vec<Rgba>,
        ticks: Vec<(f32, String)>,
    },
}

/// What a type of cell is, which depends on the engine.
pub(crate) struct TypeWords {
    /// Such as "Type-1: won by one point or clump".
    pub label: &'static str,
    pub explanation: &'static str,
}

impl TypeWords {
    pub fn of(cell_type: CellType, engine: Engine) -> Self {
        let (label, explanation) = match (cell_type, engine) {
            (CellType::One, Engine::Certified) => (
                "Type-1: won by one point or clump",
                "Its cluster is one node of the distance-tree: a single point, or a clump whose points join each other before any other. The paper engine is stricter, and asks that the node dominate the cell.",
            ),
            (CellType::Two, Engine::Certified) => {
                ("Type-2: won by another set", "Its cluster is not a node of the distance-tree.")
            }
            (CellType::One, Engine::Paper) => (
                "Type-1: one point or clump dominates",
                "One node of the distance-tree is so much nearer than all the other points that they cannot matter. In the certified engine it is enough that a node wins.",
            ),
            (CellType::Two, Engine::Paper) => (
                "Type-2: none dominates",
                "The cell is so small beside its distance to the points that one place in it stands for all. Any cluster may win it, even a single point or clump.",
            ),
        };
        Self { label, explanation }
    }
}

impl Swatch {
    pub fn plain(colour: Rgba, label: impl Into<String>) -> Self {
        Self {
            symbol: Symbol::Square,
            colour,
            second_colour: None,
            edge: None,
            is_hatched: false,
            group: None,
            label: label.into(),
            size: None,
            explanation: None,
        }
    }

    pub fn heading(title: impl Into<String>) -> Self {
        Self { symbol: Symbol::Heading, ..Self::plain([0; 4], title) }
    }

    fn explained(self, explanation: &'static str) -> Self {
        Self { explanation: Some(explanation), ..self }
    }

    fn of_cell_type(colour: Rgba, cell_type: CellType, engine: Engine) -> Self {
        let TypeWords { label, explanation } = TypeWords::of(cell_type, engine);
        Self::plain(colour, label).explained(explanation)
    }

    /// Both types, as stripes or none on one ground.
    fn of_hatching(style: &Style, engine: Engine) -> [Self; 2] {
        let grey = |strength: f32| mixed(style.theme.paper(), style.theme.ink(), strength);
        [CellType::One, CellType::Two].map(|cell_type| Self {
            is_hatched: cell_type == CellType::One,
            edge: Some(grey(0.45)),
            ..Self::of_cell_type(grey(0.04), cell_type, engine)
        })
    }

    pub fn size_label(&self) -> Option<String> {
        self.size.map(|size| grouped(size as u64))
    }
}

impl Legend {
    pub(super) fn of_clusters(style: &Style, engine: Engine) -> Self {
        const WHAT: &str = "A cluster is the set of points with the most influence on a place. Each has one colour, and the less two neighbours share, the darker is their border.";
        let swatch = |paleness: f32, label: &str| {
            let hues = EXAMPLE_HUES.map(|angle| Tone::nearest(angle, paleness).colour(style));
            Swatch { second_colour: Some(hues[1]), ..Swatch::plain(hues[0], label).explained(WHAT) }
        };
        let mut swatches = vec![swatch(0.0, "Cluster of one"), swatch(0.85, "Cluster of many")];
        swatches.extend(Swatch::of_hatching(style, engine).into_iter().filter(|_| style.hatching));
        Self::Swatches(swatches)
    }

    /// `unknown` is the colour of what the other engine painted, if it painted any.
    pub(super) fn of_cell_types(
        [one, two]: [Rgba; 2],
        unknown: Option<Rgba>,
        engine: Engine,
    ) -> Self {
        let types = [(one, CellType::One), (two, CellType::Two)];
        let mut swatches =
            types.map(|(colour, it)| Swatch::of_cell_type(colour, it, engine)).to_vec();
        swatches.extend(unknown.map(|colour| {
            Swatch::plain(colour, "Not known")
                .explained("The paper's cells are finer than a pixel here. Zoom in to see them.")
        }));
        Self::Swatches(swatches)
    }

    /// `hatched` is the engine, if any of its cells show stripes.
    pub(super) fn of_groups(
        coloured: &ColouredGroups,
        style: &Style,
        hatched: Option<Engine>,
    ) -> Self {
        let groups = &coloured.groups;
        let swatch = |group: usize| Swatch {
            edge: Some(coloured.ink(group, style)),
            size: Some(groups.list[group].aggregate.rows as usize),
            group: Some(group),
            ..Swatch::plain(coloured.swatch(group, style), coloured.entry(group, MAX_CHARACTERS))
        };
        let edge = Some(mixed(style.theme.paper(), style.theme.ink(), 0.35));
        let grey = |colour: Rgba, label: &str| Swatch { edge, ..Swatch::plain(colour, label) };
        let ungrouped = Some(groups.ungrouped()).filter(|&count| count > 0);
        let others = [
            ungrouped.map(|count| Swatch {
                size: Some(count),
                ..grey(GroupFill::CONTESTED.of_noise(style), "In no group")
                    .explained("Noise: points too sparse to belong to a group.")
            }),
            (groups.list.len() > 1).then(|| {
                grey(GroupFill::CONTESTED.grey(style), "Contested")
                    .explained("No group has 90% of the weight of the cluster that wins here.")
            }),
        ];
        let types = hatched.into_iter().flat_map(|engine| Swatch::of_hatching(style, engine));
        // Among groups few cells are large enough for stripes, so few words are spent on them.
        let types = (types.zip(["Type-1 cell", "Type-2 cell"]))
            .map(|(swatch, label)| Swatch { label: label.into(), ..swatch });
        Self::Groups {
            groups: coloured.listed(MAX_LISTED).into_iter().map(swatch).collect(),
            count: groups.list.len(),
            others: others.into_iter().flatten().chain(types).collect(),
        }
    }
}
