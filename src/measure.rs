//! What `benches/table` needs from inside the crate. This is not part of the API: it is hidden
//! from the docs, and may change in any release.

use crate::diagram::{Grid, GroupHierarchy};
use crate::io::read::{self, Columns, Input};
use crate::job::Job;
use crate::points::Pattern;
use crate::render::{
    ClusterColours, Colouring, FigureFormat, Hues, Picture, PictureSource, Raster, SampleMode,
    fitted,
};
use crate::scene::{Dataset, Layer, Projection, Scene, Style};
use crate::{Bounds, Diagram, Figure};
use std::error::Error;

#[cfg(feature = "gui")]
pub use crate::app::drag_benchmark::{
    DragTimes, ViewTimes, time_drag, time_first_pictures, time_views,
};

pub fn five_blobs(count: usize) -> Vec<[f64; 2]> {
    Pattern::Blobs.points(count, 1)
}

pub fn uniform(count: usize) -> Vec<[f64; 2]> {
    Pattern::Uniform.points(count, 1)
}

pub fn read_points(path: &std::path::Path) -> Result<Vec<[f64; 2]>, Box<dyn Error>> {
    match read::open(path, None, &Job::default())? {
        Input::Table(table) => Ok(table.points(&Columns::default(), &Job::default())?.xy),
        Input::Scene(_) => Err("give a point file, not a scene".into()),
    }
}

/// The default view of the points, made square.
pub fn square_view(points: &[[f64; 2]]) -> Bounds {
    fitted(&Dataset::plain(points.to_vec()).whole_view(&Projection::IDENTITY), [1.0; 2])
}

/// A finished picture in the default style, as `civd render` draws it.
pub fn draw(diagram: &Diagram, view: Bounds, side: u32) -> Result<Vec<[u8; 4]>, crate::Error> {
    // The scene of a public figure would copy the points, which the program does not have to.
    let figure = Figure::of_scene(diagram, Scene::default(), Projection::IDENTITY);
    let drawn = figure.view(view).pixels(side, side).page(FigureFormat::Png, &Job::default())?;
    Ok(drawn.page.image().pixels)
}

/// Finds the natural groups, and returns how many there are.
pub fn find_groups(diagram: &Diagram) -> Result<usize, crate::Error> {
    let Some(sites) = diagram.sites() else { return Ok(0) };
    Ok(GroupHierarchy::new(sites, &Job::default())?.cut(None, 0.0).list.len())
}

/// The first coarse pass that the window would make for a picture that takes `cost` seconds.
pub fn draw_coarse(
    diagram: &Diagram,
    view: Bounds,
    side: u32,
    cost: f64,
) -> Result<(), crate::Error> {
    let mode = SampleMode::of(Layer::Groups, false, None);
    let side = side.div_ceil(mode.coarse_passes(diagram, Some(cost)).first().copied().unwrap_or(1));
    draw_without_cells(diagram, view, side).map(drop)
}

/// The pixels of a pass that comes before the sharp picture.
pub fn draw_without_cells(
    diagram: &Diagram,
    view: Bounds,
    side: u32,
) -> Result<Vec<[u8; 4]>, crate::Error> {
    let (colours, projection) = (&ClusterColours::new(diagram.sites()), &Projection::IDENTITY);
    let mode = SampleMode::of(Layer::Groups, false, None).quick_form();
    let source = PictureSource { diagram, colours, projection, mode, keeps_corners: false };
    let picture = Picture::new(source, Grid::new(view, [side; 2]), Job::default().step(1.0))?;
    let colouring = &Colouring::new(Style::default(), Hues::Position, diagram, &picture);
    Ok(Raster { colouring, emphasis: None, line_width: 1, rows_below: 0 }.paint(&picture).pixels)
}
