//! The commands that write files: `points`, `render` and `cells`.

use super::CommandResult;
use super::arguments::{Cells, Options, Overlay, Points, Render};
use super::console::{note, with_progress};
use super::input::{Framing, OpenedInput};
use super::outputs::{
    check_not_backdrop, check_not_terminal, check_outputs, check_scene_output, format_of,
    or_standard_output, write_to, write_with_members,
};

use crate::geometry::Bounds;
use crate::io::scene_name::is_scene_name;
use crate::io::write::{CellExport, CellFormat, points_csv};
use crate::render::{Decorations, Figure, FigureFormat, Hues, shows_groups};
use crate::scene::Style;

const DEFAULT_SIDE: f64 = 1200.0;

pub(super) fn points(call: &Points, options: &Options) -> CommandResult {
    let output = or_standard_output(call.output.as_deref());
    let is_scene = is_scene_name(output) || format_of(output, &[("csv", false), ("ron", true)])?;
    if is_scene {
        check_scene_output(&call.source, output)?;
    } else {
        check_outputs(&call.source, &[Some(output)])?;
    }
    let mut opened = OpenedInput::new(&call.source, options)?;
    if is_scene {
        opened.read_backdrop(&call.source, options)?;
    }
    let scene = opened.scene;
    write_to(output, |out| {
        if is_scene { scene.write_as(output, out) } else { points_csv(&scene.points, out) }
    })
}

fn style_over(base: Style, call: &Render) -> Style {
    let shown = |overlay: Overlay, usual: bool| {
        call.show.as_ref().map_or(usual, |list| list.contains(&overlay))
    };
    Style {
        layer: call.layer.unwrap_or(base.layer),
        outlines: shown(Overlay::Outlines, base.outlines),
        borders: shown(Overlay::Borders, base.borders),
        points: shown(Overlay::Points, base.points),
        hatching: shown(Overlay::Hatching, base.hatching),
        territories: shown(Overlay::Territories, base.territories),
        palette: call.palette.unwrap_or(base.palette),
        theme: call.theme.unwrap_or(base.theme),
    }
}

/// The view's own shape, unless that would be a sliver.
fn default_size(view: &Bounds<2>) -> [u32; 2] {
    view.extent().map(|side| (DEFAULT_SIDE * (side / view.side()).max(0.25)).round() as u32)
}

pub(super) fn render(call: &Render, options: &Options) -> CommandResult {
    let format =
        format_of(&call.output, &FigureFormat::ALL.map(|format| (format.extension(), format)))?;
    check_not_terminal(&call.output)?;
    check_outputs(&call.source, &[Some(&call.output)])?;
    let mut opened = OpenedInput::new(&call.source, options)?;
    opened.read_backdrop(&call.source, options)?;
    let backdrop = opened.scene.backdrop.as_ref();
    backdrop.map_or(Ok(()), |backdrop| check_not_backdrop(&backdrop.path, &call.output))?;
    let (diagram, view) = opened.flat(&call.view, Framing::Bulk)?;
    let Render { axes, legend, caption, transparent, .. } = *call;
    let decorations = Decorations {
        title: call.title.clone().unwrap_or_default(),
        axes,
        legend,
        caption,
        transparent,
    };
    let size = call.size.unwrap_or_else(|| default_size(&view));
    // A bare image with a view of its own maps that view to its pixels exactly, for scripts.
    let stretch = call.view.view.is_some() && decorations.is_bare();
    let distortion = view.extent()[0] / view.extent()[1] * f64::from(size[1]) / f64::from(size[0]);
    if stretch && (distortion - 1.0).abs() > 0.02 {
        note("the view and the image have different shapes, so the picture is stretched");
    }
    if diagram.has_certified_fallback() {
        note(
            "with this many points, the certified engine paints the pixels that are wider than the paper's cells",
        );
    }
    let style = style_over(opened.scene.style, call);
    let is_shown = shows_groups(&style, &diagram, opened.scene.has_chosen_groups());
    // A number of groups is checked even where it does not show.
    let found =
        if is_shown || options.chooses_groups() { opened.groups(&diagram, options)? } else { None };
    if !is_shown && options.chooses_groups() {
        note("groups show only in the layer of groups, and not in the vector model");
    }
    let hues = found
        .filter(|_| is_shown)
        .map_or(Hues::Position, |found| Hues::of(found.groups, found.hierarchy.as_ref()));
    let figure = Figure {
        diagram: &diagram,
        projection: &opened.projection,
        axis_names: &opened.scene.points.axis_names,
        view,
        stretch,
        size,
        style,
        hues,
        backdrop,
        decorations: &decorations,
    };
    with_progress("Drawing", |job| write_to(&call.output, |out| figure.write(format, job, out)))
}

pub(super) fn cells(call: &Cells, options: &Options) -> CommandResult {
    let formats =
        [("csv", CellFormat::Csv), ("geojson", CellFormat::GeoJson), ("json", CellFormat::GeoJson)];
    let format = format_of(&call.output, &formats)?;
    check_outputs(
        &call.source,
        &[Some(&call.output), call.clusters.as_deref(), call.members.as_deref()],
    )?;
    let opened = OpenedInput::new(&call.source, options)?;
    let (diagram, view) = opened.flat(&call.view, Framing::EveryPoint)?;
    let found = if options.chooses_groups() { opened.groups(&diagram, options)? } else { None };
    with_progress("Writing cells", |job| {
        let (points, projection) = (&*opened.scene.points, &opened.projection);
        let export = CellExport {
            diagram: &diagram,
            points,
            projection,
            view,
            groups: found.as_ref().map(|found| &found.groups),
            max_cells: options.max_cells,
            job,
        };
        write_to(&call.output, |out| export.write(format, out))?;
        if let Some(path) = &call.clusters {
            write_with_members(path, "--members", |out| export.write_clusters(out))?;
        }
        call.members.iter().try_for_each(|path| write_to(path, |out| export.write_long_table(out)))
    })
}
