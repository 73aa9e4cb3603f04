//! The commands that draw: `render` and `tree`.

use super::CommandResult;
use super::arguments::{Options, Source, ViewFlag};
use super::console::{note, with_progress};
use super::figure_flags::{Overlay, PageFlags, Render, Tree};
use super::input::{Framing, OpenedInput};
use super::outputs::{check_not_terminal, format_of, open_for_outputs, write_to};
use crate::render::trees::{self, TreeFigure, TreeKind};
use crate::render::{Decorations, FigureFormat, Hues, PageSize, shows_groups};
use crate::scene::{FigureSize, Scene, Style};
use crate::{Diagram, Figure};

/// Checks the flags that every figure takes, reads the input, and lays them over its scene.
fn open(
    source: &Source,
    flags: &PageFlags,
    options: &Options,
) -> CommandResult<(OpenedInput, FigureFormat)> {
    let format =
        format_of(&flags.output, &FigureFormat::ALL.map(|format| (format.extension(), format)))?;
    flags.check()?;
    check_not_terminal(&flags.output)?;
    let mut opened = open_for_outputs(source, options, &[Some(&flags.output)])?;
    let scene = &mut opened.scene;
    scene.figure = flags.over(&scene.figure);
    scene.style.palette = flags.palette.unwrap_or(scene.style.palette);
    scene.style.theme = flags.theme.unwrap_or(scene.style.theme);
    Ok((opened, format))
}

fn hues(
    opened: &OpenedInput,
    diagram: &Diagram,
    is_shown: bool,
    options: &Options,
) -> CommandResult<Hues> {
    // A number of groups is checked even where it does not show.
    let found =
        if is_shown || options.chooses_groups() { opened.groups(diagram, options)? } else { None };
    if !is_shown && options.chooses_groups() {
        note("groups show only in the layer of groups, and not in the vector model");
    }
    let shown = found.filter(|_| is_shown);
    Ok(shown.map_or(Hues::Position, |found| Hues::of(found.groups, found.hierarchy.as_ref())))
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
        labels: shown(Overlay::Labels, base.labels),
        member_sets: shown(Overlay::Sets, base.member_sets),
        exact: call.exact.unwrap_or(base.exact),
        cells_over_exact: shown(Overlay::Outlines, base.cells_over_exact),
        ..base
    }
}

pub(super) fn render(call: &Render, options: &Options) -> CommandResult {
    let (mut opened, format) = open(&call.source, &call.page, options)?;
    opened.read_backdrop(&call.source, options)?;
    let (diagram, view) = opened.flat(&call.view, Framing::Bulk)?;
    let style = style_over(opened.scene.style, call);
    let is_shown = shows_groups(&style, &diagram, opened.scene.has_chosen_groups());
    let hues = hues(&opened, &diagram, is_shown, options)?;
    let OpenedInput { scene, projection } = opened;
    let mut figure = Figure::of_scene(&diagram, Scene { style, ..scene }, projection)
        .axes(call.axes)
        .legend(call.legend)
        .caption(call.caption)
        .transparent(call.page.transparent);
    if let Some(at) = call.at {
        figure = figure.pin(projection.world_from_user(at));
    }
    if call.view.view.is_some() {
        figure = figure.view(view);
    }
    if let Some(is_exact) = call.exact {
        figure = figure.exact(is_exact);
    }
    let drawn = with_progress("Drawing", |job| figure.page(hues, format, job))?;
    drawn.notices.iter().for_each(note);
    write_to(&call.page.output, |out| drawn.page.write(format, out))
}

pub(super) fn tree(call: &Tree, options: &Options) -> CommandResult {
    let (opened, format) = open(&call.source, &call.page, options)?;
    let (diagram, _) = opened.flat(&ViewFlag { view: None }, Framing::EveryPoint)?;
    let (scene, projection) = (&opened.scene, &opened.projection);
    let has_groups = match call.of {
        TreeKind::Distance => trees::shows_groups(&diagram, scene.has_chosen_groups()),
        TreeKind::Box => shows_groups(&scene.style, &diagram, scene.has_chosen_groups()),
    };
    let figure = TreeFigure {
        kind: call.of,
        diagram: &diagram,
        projection,
        points: &scene.points,
        at: call.at.map(|at| projection.world_from_user(at)),
        size: PageSize::new(scene.figure.size.unwrap_or(FigureSize::OF_TREE), scene.figure.dpi)?,
        style: scene.style,
        hues: hues(&opened, &diagram, has_groups, options)?,
        decorations: &Decorations {
            // The scene's title is its diagram's.
            title: call.page.title.clone().unwrap_or_default(),
            legend: call.legend,
            caption: call.caption,
            transparent: call.page.transparent,
            ..Decorations::default()
        },
    };
    let page = with_progress("Drawing", |job| figure.page(job))?;
    page.notice().iter().for_each(note);
    write_to(&call.page.output, |out| page.write(format, out))
}
