//! Opens the window on the model of `custom_model.rs`. It appears beside the built-in models, and
//! works on any points that are then added or opened.
//!
//! `cargo run --release --example custom_model_window`

#[expect(dead_code, reason = "its `main` is the other example's")]
mod custom_model;

fn main() -> Result<(), civd::Error> {
    civd::open_window(&custom_model::diagram()?)
}
