//! How the user likes the window. None of it belongs to a scene, so none of it is an edit.

use super::modes::Workspace;
use crate::scene::Theme;
use serde::{Deserialize, Serialize};

/// In screen points.
pub(super) const WINDOW_SIZE: [f32; 2] = [1360.0, 860.0];
pub(super) const MIN_WINDOW_SIZE: [f32; 2] = [720.0, 440.0];

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub theme: Theme,
    pub workspace: Workspace,
    pub shows_panels: bool,
    /// Whether the controls that are rare in this workspace are unfolded.
    pub shows_more: bool,
    pub snaps: bool,
    pub layout: WindowLayout,
}

/// These change in every frame of a resize, so they are saved only with the rest, or at the end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct WindowLayout {
    pub size: [f32; 2],
    pub is_maximised: bool,
    pub zoom: f32,
    pub details_width: Option<f32>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            theme: Theme::Light,
            workspace: Workspace::Diagram,
            shows_panels: true,
            shows_more: false,
            snaps: false,
            layout: WindowLayout::default(),
        }
    }
}

impl Default for WindowLayout {
    fn default() -> Self {
        Self { size: WINDOW_SIZE, is_maximised: false, zoom: 1.0, details_width: None }
    }
}

impl Preferences {
    /// A damaged file gives the usual ones, and no value can make the window unusable.
    pub fn parse(json: &[u8]) -> Self {
        let mut read: Self = serde_json::from_slice(json).unwrap_or_default();
        let WindowLayout { size, zoom, .. } = &mut read.layout;
        *size = [0, 1].map(|axis| size[axis].clamp(MIN_WINDOW_SIZE[axis], 16_000.0));
        *zoom = zoom.clamp(0.5, 4.0);
        read
    }
}
