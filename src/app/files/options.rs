//! How a file is to be opened.

use crate::io::read::Columns;
use crate::scene::Scene;
use std::sync::Arc;

/// Sets what the command line asked for on a scene that has just been read.
pub(in crate::app) type SceneOverrides = Arc<dyn Fn(&mut Scene) + Send + Sync>;

/// How to read a file.
#[derive(Clone, Default)]
pub(in crate::app) struct OpenOptions {
    pub table: Option<String>,
    pub columns: Columns,
    pub groups_from: Option<String>,
    pub backdrop: Option<std::path::PathBuf>,
    pub overrides: Option<SceneOverrides>,
}
