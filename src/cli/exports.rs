//! The commands that write files: `points`, `render` and `cells`.

use super::arguments::{Cells, Options, Overlay, Points, Render, Source};
use super::console::{note, with_progress};
use super::input::OpenedInput;
use super::{CommandResult, Failure};

use crate::geometry::Bounds;
use crate::io::write::{CellExport, CellFormat, points_csv};
use crate::io::{atomic, destination};
use crate::render::{Decorations, Figure, FigureFormat, Hues, shows_groups};
use crate::scene::Style;
use std::io::{self, BufWriter, Write};
use std::path::Path;

const DEFAULT_SIDE: f64 = 1200.0;

/// The format that an output's name asks for.
fn format_of<T: Copy>(path: &Path, formats: &[(&str, T)]) -> CommandResult<T> {
    let extension = path.extension().unwrap_or_default();
    let known = formats.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    known.map(|&(_, format)| format).ok_or_else(|| {
        let names: Vec<String> = formats.iter().map(|(name, _)| format!(".{name}")).collect();
        Failure::BadCall(format!("{} must end in {}", path.display(), names.join(" or ")))
    })
}

/// Refuses outputs that would replace the input, or each other.
pub(super) fn check_apart(source: &Source, outputs: &[Option<&Path>]) -> CommandResult {
    let mut taken = vec![source.input.as_path()];
    for &output in outputs.iter().flatten().filter(|path| path.is_file() || !path.exists()) {
        if let Some(index) = taken.iter().position(|path| destination::is_same_file(path, output)) {
            let role = if index == 0 { "the input" } else { "another output" };
            return Err(Failure::BadCall(format!(
                "{} is {role}, so it would be lost; choose another name",
                output.display()
            )));
        }
        taken.push(output);
    }
    Ok(())
}

pub(super) fn write_to(
    path: Option<&Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> CommandResult {
    let Some(path) = path else {
        let mut out = BufWriter::new(io::stdout().lock());
        return Ok(fill(&mut out).and_then(|()| out.flush())?);
    };
    Ok(atomic::write(path, fill)?)
}

pub(super) fn points(call: &Points, options: &Options) -> CommandResult {
    let output = call.output.as_deref();
    let is_scene =
        output.map_or(Ok(false), |path| format_of(path, &[("csv", false), ("ron", true)]))?;
    // A scene may be saved over itself, with other settings.
    check_apart(&call.source, &[output.filter(|_| !is_scene)])?;
    let scene = OpenedInput::new(&call.source, options)?.scene;
    write_to(output, |out| if is_scene { scene.write(out) } else { points_csv(&scene.points, out) })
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
    let opened = OpenedInput::new(&call.source, options)?;
    let (diagram, view) = opened.flat(&call.view)?;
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
    let is_shown = shows_groups(&style, &diagram, &opened.scene.grouping);
    // A number of groups is checked even where it does not show.
    let found =
        if is_shown || options.groups.is_some() { opened.groups(&diagram, options)? } else { None };
    if !is_shown && options.groups.is_some() {
        note("groups show only in the layer of groups, and not in the vector model");
    }
    let hues = found
        .filter(|_| is_shown)
        .map_or(Hues::Position, |found| Hues::of(found.groups, &found.hierarchy));
    let figure = Figure {
        diagram: &diagram,
        projection: &opened.projection,
        axis_names: &opened.scene.points.axis_names,
        view,
        stretch,
        size,
        style,
        hues,
        decorations: &decorations,
    };
    with_progress("Drawing", |job| {
        write_to(Some(&call.output), |out| figure.write(format, job, out))
    })
}

pub(super) fn cells(call: &Cells, options: &Options) -> CommandResult {
    let formats =
        [("csv", CellFormat::Csv), ("geojson", CellFormat::GeoJson), ("json", CellFormat::GeoJson)];
    let format = format_of(&call.output, &formats)?;
    check_apart(&call.source, &[Some(&call.output), call.clusters.as_deref()])?;
    let opened = OpenedInput::new(&call.source, options)?;
    let (diagram, view) = opened.flat(&call.view)?;
    let found = options.groups.map_or(Ok(None), |_| opened.groups(&diagram, options))?;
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
        write_to(Some(&call.output), |out| export.write(format, out))?;
        call.clusters
            .as_deref()
            .map_or(Ok(()), |path| write_to(Some(path), |out| export.write_clusters(out)))
    })
}
