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
pub(crate) use options::OpenOptions;
pub(super) use user_data::UserData;
pub(super) use workflow::Files;

/// The figure that the export dialog gives with no margins, at the canvas's own size and unit.
#[cfg(test)]
pub(super) fn bare_page(open: &OpenScene<'_>) -> crate::render::Page {
    use crate::scene::{FigureSettings, FigureSize, LengthUnit};
    let sides = <[f32; 2]>::from(open.canvas.screen().rect.size()).map(f64::from);
    let size = Some(FigureSize { sides, unit: LengthUnit::Pixel });
    // At this resolution, a small page's unit is one pixel.
    let settings = FigureSettings { size, dpi: 112.5.try_into().ok(), ..Default::default() };
    let (style, usual) = (open.content.scene.style, Default::default());
    let request = figure::FigureRequest { settings, style, axes: false, legend: false, ..usual };
    let (snapshot, format) = (snapshot::Snapshot::new(open), crate::render::FigureFormat::Png);
    request.page(&snapshot, None, format, &Default::default()).unwrap().page
}
