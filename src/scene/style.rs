//! What a picture shows, and in which colours.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// What colour stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize, ValueEnum)]
pub(crate) enum Layer {
    /// Each cluster in its own colour; clusters that share most members look alike
    #[default]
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
}

impl Layer {
    pub fn title(self) -> &'static str {
        match self {
            Self::Cluster => "Cluster",
            Self::Type => "Cell type",
            Self::Influence => "Influence",
            Self::Size => "Cluster size",
            Self::Ratio => "Proved ratio",
            Self::Depth => "Depth",
            Self::Error => "True error",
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Style {
    pub layer: Layer,
    /// Lines round cells, which fade out as cells get small.
    pub outlines: bool,
    /// Lines between clusters.
    pub borders: bool,
    pub points: bool,
    /// Marks type-1 cells in the cluster layer.
    pub hatching: bool,
    pub palette: Palette,
    pub theme: Theme,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            layer: Layer::default(),
            outlines: true,
            borders: false,
            points: true,
            hatching: true,
            palette: Palette::default(),
            theme: Theme::default(),
        }
    }
}

impl Style {
    pub fn is_hatched(&self) -> bool {
        self.hatching && self.layer == Layer::Cluster
    }
}
