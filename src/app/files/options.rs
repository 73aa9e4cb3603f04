//! How a file is to be opened.

use crate::ReadOptions;
use crate::scene::Scene;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct OpenOptions {
    pub read: ReadOptions,
    /// In the order of `Link::ALL`.
    pub links: [Option<std::path::PathBuf>; 3],
    /// Lays what the command line or the user asked for over a scene that has just been read.
    pub adjust: Arc<dyn Fn(&mut Scene) + Send + Sync>,
}

impl Default for OpenOptions {
    fn default() -> Self {
        Self::adjusting(|_| ())
    }
}

impl OpenOptions {
    pub fn adjusting(adjust: impl Fn(&mut Scene) + Send + Sync + 'static) -> Self {
        Self { read: ReadOptions::default(), links: Default::default(), adjust: Arc::new(adjust) }
    }
}
