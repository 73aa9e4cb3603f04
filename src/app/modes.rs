//! The tools, tabs and help pages that the user switches between.

use eframe::egui::Key;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Tool {
    Add,
    Select,
    Inspect,
}

impl Tool {
    pub const ALL: [Self; 3] = [Self::Add, Self::Select, Self::Inspect];

    pub fn title(self) -> &'static str {
        ["Add", "Select", "Inspect"][self as usize]
    }

    pub fn key(self) -> Key {
        [Key::A, Key::S, Key::I][self as usize]
    }

    pub fn explanation(self) -> &'static str {
        match self {
            Self::Add => "Click to add, drag to move, right-click to delete, Shift-click to pin",
            Self::Select => "Drag a box round points, or drag selected points to move them",
            Self::Inspect => "Click to pin a place, drag to pan",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) enum Tab {
    #[default]
    Groups,
    Inspector,
    Points,
    Boxes,
    Tree,
    Compare,
}

impl Tab {
    pub const ALL: [Self; 6] =
        [Self::Groups, Self::Inspector, Self::Points, Self::Boxes, Self::Tree, Self::Compare];

    pub fn is_tree(self) -> bool {
        matches!(self, Self::Boxes | Self::Tree)
    }

    pub fn title(self) -> &'static str {
        ["Groups", "Inspector", "Points", "Box-tree", "Distance-tree", "Compare"][self as usize]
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
