//! What the releases gave to programs and scripts, all of which must keep working.
//!
//! Add to these tests when a release adds something. If one fails, mend the code, not the test.

mod api;
mod api_files_and_models;
mod commands;
mod commands_groups_and_figures;
mod program;
