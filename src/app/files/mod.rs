//! Opening, saving and exporting.

mod exports;
mod figure;
mod import;
mod jobs;
mod open;
mod open_scene;
mod options;
mod path_prompt;
mod prompts;
mod recovery;
mod snapshot;
mod user_data;
mod workflow;

pub(super) use open::file_name;
pub(super) use open_scene::OpenScene;
pub(super) use options::{OpenOptions, SceneOverrides};
pub(super) use user_data::UserData;
pub(super) use workflow::Files;
