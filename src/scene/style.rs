//! What a picture shows, and in which colours.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// What colour stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, ValueEnum)]
#[non_exhaustive]
pub enum Layer {
    /// Clusters where about 100 points or fewer are in view, and groups where there are more
    #[default]
    Groups,
    /// A colour for each cluster, however many points there are
    Cluster,
    /// Type-1 and type-2 cells
    Type,
    /// The best influence at each place, on a log scale
    Influence,
    /// The number of points in each cell's cluster
    Size,
    /// The share of the best influence that is proved for each cell
    Ratio,
    /// The depth of each cell in the box-tree
    Depth,
    /// What each pixel's cluster truly lacks of the best; solves every pixel, so it is slow
    Error,
    /// Contours round the places where the points are densest
    HotSpots,
    /// No colours under the points
    None,
}

impl Layer {
    pub(crate) fn is_about_cells(self) -> bool {
        matches!(self, Self::Type | Self::Ratio | Self::Depth | Self::Error)
    }

    /// Whether each cluster has one colour.
    pub(crate) fn is_by_cluster(self) -> bool {
        matches!(self, Self::Groups | Self::Cluster)
    }

    /// Whether colour stands for a number.
    pub(crate) fn has_scale(self) -> bool {
        !self.is_by_cluster() && self != Self::Type && self.shows_diagram()
    }

    /// Whether it needs the diagram's pixels.
    pub(crate) fn shows_diagram(self) -> bool {
        !matches!(self, Self::HotSpots | Self::None)
    }

    /// Whether a chosen range is the layer's own.
    pub(crate) fn has_range(self) -> bool {
        self.has_scale() || self == Self::HotSpots
    }

    pub(crate) fn is_logarithmic(self) -> bool {
        matches!(self, Self::Influence | Self::Size | Self::HotSpots)
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Groups => "Auto",
            Self::Cluster => "Cluster",
            Self::Type => "Cell type",
            Self::Influence => "Influence",
            Self::Size => "Cluster size",
            Self::Ratio => "Proved ratio",
            Self::Depth => "Depth",
            Self::Error => "True error",
            Self::HotSpots => "Hot spots",
            Self::None => "None",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, ValueEnum)]
pub(crate) enum Palette {
    /// Every hue
    #[default]
    Full,
    /// Blue to yellow and light to dark, which colour-blind readers can tell apart
    Safe,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, ValueEnum)]
pub(crate) enum Theme {
    #[default]
    Light,
    Dark,
}

impl Theme {
    pub fn pick<T>(self, light: T, dark: T) -> T {
        if self == Self::Light { light } else { dark }
    }
}

/// What the dots' colours stand for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum ColourBy {
    Group,
    Column(String),
}

impl ColourBy {
    pub fn column(&self) -> Option<&str> {
        if let Self::Column(name) = self { Some(name) } else { None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Style {
    pub layer: Layer,
    /// The values at the ends of the layer's colours, or of the dots' if the layer has no scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    /// Lines round cells, which fade out as cells get small.
    pub outlines: bool,
    /// Lines between clusters, however many points there are.
    pub borders: bool,
    /// The same, only where few enough points are in view for each cluster to have its own colour.
    pub auto_borders: bool,
    pub points: bool,
    /// Marks type-1 cells in the layers that colour by cluster.
    pub hatching: bool,
    /// The outline and label of each group's territory, in the layer of groups.
    pub territories: bool,
    /// In a small scene, each point's label or number.
    pub labels: bool,
    /// In a small scene, the members of each large region's cluster, such as {1, 3}.
    pub member_sets: bool,
    /// The exact diagram, in place of the one that is within ε of it.
    pub exact: bool,
    /// The borders of the ε-cells, over the exact diagram.
    pub cells_over_exact: bool,
    pub palette: Palette,
    pub theme: Theme,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            layer: Layer::default(),
            range: None,
            outlines: true,
            borders: false,
            auto_borders: true,
            points: true,
            hatching: true,
            territories: true,
            labels: true,
            member_sets: true,
            exact: false,
            cells_over_exact: false,
            palette: Palette::default(),
            theme: Theme::default(),
        }
    }
}

impl Style {
    pub fn check(&self) -> Result<(), String> {
        match self.range {
            Some([low, high]) if !(low < high && (high - low).is_finite()) => {
                Err("the low end of the range must be below its high end, and both finite".into())
            }
            Some([low, _]) if low <= 0.0 && self.layer.is_logarithmic() => {
                Err("this layer has a log scale, so its range must be above 0".into())
            }
            _ => Ok(()),
        }
    }

    /// A range does not carry over to another layer.
    pub fn with_layer(self, layer: Layer) -> Self {
        Self { layer, range: self.range.filter(|_| layer == self.layer), ..self }
    }

    /// For what is always coloured by cluster, such as the cells of a tree.
    pub fn by_cluster(self) -> Self {
        if self.layer.is_by_cluster() { self } else { self.with_layer(Layer::Groups) }
    }

    pub fn without_lines(self) -> Self {
        Self { outlines: false, borders: false, auto_borders: false, hatching: false, ..self }
    }

    pub fn is_hatched(&self) -> bool {
        self.hatching && self.layer.is_by_cluster()
    }
}

/// What was pinned or switched on when the scene was saved.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Overlays {
    /// In the user's coordinates.
    pub pin: Option<[f64; 2]>,
    /// The box-tree is cut at this depth.
    pub depth: Option<usize>,
    pub spanning_edges: bool,
    pub separated_pair: bool,
}
