//! What a panel, a menu or the canvas can ask for.

use super::document::Edit;
use super::files::{Export, Leave};
use super::focus::Subject;
use crate::geometry::{Bounds, Point};

pub(super) enum Action {
    Edit(Edit),
    Undo,
    Redo,
    /// Rows in increasing order.
    Select(Vec<usize>),
    SelectAll,
    DeleteSelected,
    Clear,
    /// Adds the rows of a pasted table.
    Paste(String),
    /// In world coordinates, as are the views.
    Pin(Option<Point<2>>),
    Study(Option<Subject>),
    Show(Bounds<2>),
    Fit,
    Zoom(f64),
    /// Anything that would put away the open scene, and so asks first about unsaved work.
    Leave(Leave),
    Save,
    SaveAs,
    AskToExport(Export),
    CopyImage,
    Warn(String),
}

pub(super) type Actions = Vec<Action>;
