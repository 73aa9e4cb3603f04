//! The workspaces, tools, tabs and help pages that the user switches between.

use eframe::egui::Key;

/// A file with more points than this opens as data.
const MAX_DIAGRAM_POINTS: usize = 100;

/// Which of the two jobs the window is arranged for. All stays within reach in both.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(super) enum Workspace {
    Diagram,
    Data,
}

impl Workspace {
    pub const ALL: [Self; 2] = [Self::Diagram, Self::Data];

    pub fn for_points(count: usize) -> Self {
        if count > MAX_DIAGRAM_POINTS { Self::Data } else { Self::Diagram }
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Diagram => {
                "For the geometry: place points, and study the cells and the two trees."
            }
            Self::Data => "For a file of points: their groups and columns. The points are locked.",
        }
    }

    /// In two rows. The first is open at first.
    pub fn tabs(self) -> [&'static [Tab]; 2] {
        use Tab::*;
        match self {
            Self::Diagram => {
                [&[Inspector, Boxes, Tree, Filter], &[Construction, Points, Compare, Groups]]
            }
            Self::Data => {
                [&[Groups, Filter, Inspector, Points, Compare], &[Boxes, Tree, Construction]]
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Tool {
    Add,
    Select,
    Lasso,
    Inspect,
}

impl Tool {
    pub const ALL: [Self; 4] = [Self::Add, Self::Select, Self::Lasso, Self::Inspect];

    pub fn title(self) -> &'static str {
        ["Add", "Select", "Lasso", "Inspect"][self as usize]
    }

    pub fn key(self) -> Key {
        [Key::A, Key::S, Key::L, Key::I][self as usize]
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Add => "Click to add, drag to move, right-click to delete, Shift-click to pin",
            Self::Select => "Drag a box round points, or drag selected points to move them",
            Self::Lasso => "Draw round points to select them, and hold Shift to add more",
            Self::Inspect => "Click to pin a place, drag to pan, scroll to zoom",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) enum Tab {
    Groups,
    #[default]
    Inspector,
    Points,
    Boxes,
    Tree,
    Compare,
    Construction,
    Filter,
}

impl Tab {
    pub fn is_tree(self) -> bool {
        matches!(self, Self::Boxes | Self::Tree)
    }

    pub fn title(self) -> &'static str {
        [
            "Groups",
            "Inspector",
            "Points",
            "Box-tree",
            "Distance-tree",
            "Compare",
            "Construction",
            "Filter",
        ][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum HelpPage {
    Diagram,
    Controls,
    About,
}

impl HelpPage {
    pub const ALL: [Self; 3] = [Self::Diagram, Self::Controls, Self::About];

    pub fn title(self) -> &'static str {
        match self {
            Self::Diagram => "Reading the diagram",
            Self::Controls => "Mouse and keys",
            Self::About => "About civd",
        }
    }
}
