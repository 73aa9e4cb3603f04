//! What a panel, a menu or the canvas can ask for.

use super::document::{Document, Edit, FileStamp};
use super::focus::Highlight;
use super::messages::Cause;
use super::modes::{HelpPage, Tab, Tool, Workspace};
use super::preferences::Preferences;
use super::projected::ProjectedDiagram;
use super::task::ByAddress;
use crate::geometry::{Bounds, Point};
use crate::library::Correction;
use crate::render::trees::TreeKind;
use crate::scene::{Dataset, Link};
use crate::trees::DistanceNodeId;
use std::path::PathBuf;

pub(super) enum Action {
    Edit(Edit),
    /// Of the groups as they are shown.
    Correct(Correction),
    Undo,
    Redo,
    /// Rows in increasing order.
    Select(Vec<usize>),
    SelectAll,
    DeleteSelected,
    Clear,
    /// Adds points and selects them.
    AddPoints(Dataset),
    CopySelection,
    /// In world coordinates, as are the views.
    Pin(Option<Point<2>>),
    Highlight(Option<Highlight>),
    /// Those with this label in the legend.
    LightDots(Option<String>),
    /// Opens the distance-tree at a node of this diagram.
    ShowNode(ByAddress<ProjectedDiagram>, DistanceNodeId),
    Show(Bounds<2>),
    Fit,
    Zoom(f64),
    SetTool(Tool),
    ShowTab(Tab),
    Prefer(Preferences),
    SetWorkspace(Workspace),
    Lock(bool),
    /// Moves the selection so many steps to the right and up.
    Nudge([f64; 2]),
    ShowHelp(HelpPage),
    File(FileAction),
    /// Replaces the open document. Unsaved work has been asked about already.
    Load(Box<Document>),
    Saved {
        path: PathBuf,
        revision: u64,
        stamp: Option<FileStamp>,
    },
    /// Replaces the notes under the canvas.
    Notify(Vec<String>),
    Warn(Cause, String),
}

pub(super) type Actions = Vec<Action>;

pub(super) enum FileAction {
    /// Asks first about unsaved work.
    Close(CloseRequest),
    Save,
    SaveAs,
    Export(Export),
    ExportTree(TreeKind),
    ExportAnimation(crate::library::Motion),
    CopyImage,
    /// Reads the rows of a pasted table, to add them.
    Paste(String),
    ChangeColumn(ColumnChange),
    ChooseLink(Link),
    CancelJobs,
}

/// Another column of the points' table, or none.
#[derive(Clone, Copy)]
pub(super) enum ColumnChange {
    Weight(Option<usize>),
    Label(Option<usize>),
    Groups(Option<usize>),
}

impl Action {
    pub fn close(request: CloseRequest) -> Self {
        Self::File(FileAction::Close(request))
    }

    pub fn export(export: Export) -> Self {
        Self::File(FileAction::Export(export))
    }
}

/// What the open scene is to be closed for.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum CloseRequest {
    New,
    Browse,
    Open(PathBuf),
    ChooseColumns,
    Example(usize),
    Quit,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Export {
    Figure,
    Cells,
    Clusters,
    Members,
    Groups,
    Labels,
    Territories,
    HotSpots,
    Places,
    Points,
    /// In the format with this ending, unless the name says another.
    Animation(&'static str),
    /// The one in the Compare panel.
    Chart,
}

impl Export {
    pub const TABLES: [Self; 9] = [
        Self::Cells,
        Self::Clusters,
        Self::Members,
        Self::Groups,
        Self::Labels,
        Self::Territories,
        Self::HotSpots,
        Self::Places,
        Self::Points,
    ];

    /// The suffix is added to the scene's name, so that no table is offered the name of the file
    /// that it came from.
    fn title_and_suffix(self) -> [&'static str; 2] {
        match self {
            Self::Figure => ["Figure", ""],
            Self::Cells => ["Cells in view", "-cells"],
            Self::Clusters => ["Clusters and their members", "-clusters"],
            Self::Members => ["Members, one to a row", "-members"],
            Self::Groups => ["Groups", "-groups"],
            Self::Labels => ["Each point's group", "-labels"],
            Self::Territories => ["Territories in view", "-territories"],
            Self::HotSpots => ["Hot spots in view", "-hot-spots"],
            Self::Places => ["Each place's groups", "-places"],
            Self::Points => ["The points", "-points"],
            Self::Animation(_) => ["Animation", "-frames"],
            Self::Chart => ["Chart, as a figure or a table", "-chart"],
        }
    }

    pub fn title(self) -> &'static str {
        self.title_and_suffix()[0]
    }

    pub fn suffix(self) -> &'static str {
        self.title_and_suffix()[1]
    }
}
