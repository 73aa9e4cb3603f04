//! The commands that draw: `render`, `animate` and `tree`.

use super::arguments::{Source, ViewFlag};
use super::console::{note, with_progress};
use super::figure_flags::{Animate, Overlay, PageFlags, Render, Tree};
use super::input::{Framing, OpenedInput};
use super::options::Options;
use super::outputs::{
    check_not_linked, check_not_terminal, check_outputs, format_of, open_for_outputs, write_to,
};
use super::values::coordinates;
use super::{CommandResult, Failure};
use crate::library::{Animation, AnimationFormat, Frames, Motion};
use crate::render::FigureFormat;
use crate::scene::{Link, Style};
use crate::table::{ColumnKind, date};
use crate::{Diagram, Figure, Layer, Model, PointFile};

/// Checks the flags that every figure takes, reads the input, and lays them over its scene.
fn open<T: Copy>(
    source: &Source,
    flags: &PageFlags,
    formats: &[(&str, T)],
    options: &Options,
) -> CommandResult<(OpenedInput, T)> {
    let format = format_of(&flags.output, formats)?;
    flags.check()?;
    check_not_terminal(&flags.output)?;
    let mut opened = open_for_outputs(source, options, &[Some(&flags.output)])?;
    let scene = &mut opened.0.scene;
    scene.figure = flags.over(&scene.figure);
    scene.style.palette = flags.palette.unwrap_or(scene.style.palette);
    scene.style.theme = flags.theme.unwrap_or(scene.style.theme);
    Ok((opened, format))
}

fn figure_formats() -> [(&'static str, FigureFormat); 3] {
    FigureFormat::ALL.map(|format| (format.extension(), format))
}

fn style_over(base: Style, call: &Render) -> Style {
    let shown = |overlay: Overlay, usual: bool| {
        call.show.as_ref().map_or(usual, |list| list.contains(&overlay))
    };
    let base = base.with_layer(call.layer.unwrap_or(base.layer));
    Style {
        range: call.range.or(base.range),
        outlines: shown(Overlay::Outlines, base.outlines),
        borders: shown(Overlay::Borders, base.borders),
        auto_borders: base.auto_borders && call.show.is_none(),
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

fn draw(
    figure: Figure<'_>,
    (opened, format): &(OpenedInput, FigureFormat),
    flags: &PageFlags,
    options: &Options,
) -> CommandResult {
    let figure = Figure { group_count: options.groups, ..figure.transparent(flags.transparent) };
    if options.chooses_groups() && !figure.shows_groups() {
        // A number of groups is checked even where it does not show.
        opened.groups(figure.diagram, options)?;
        note("groups show only in the layer of groups, and not in the vector model");
    }
    let drawn = with_progress("Drawing", |job| figure.page(*format, job))?;
    drawn.notices.iter().for_each(note);
    write_to(&flags.output, |out| drawn.page.write(*format, out))
}

/// Sets up the figure that `render`'s flags ask for, and gives it to `finish`.
fn with_figure<T: Copy>(
    call: &Render,
    formats: &[(&str, T)],
    options: &Options,
    finish: impl FnOnce(Figure<'_>, &(OpenedInput, T)) -> CommandResult,
) -> CommandResult {
    if call.depth.is_some() && call.exact == Some(true) {
        let why = "--depth cuts the box-tree, and the exact diagram has no boxes; drop one of them";
        return Err(Failure::BadCall(why.into()));
    }
    let mut input = open(&call.source, &call.page, formats, options)?;
    input.0.read_links(&Link::ALL, &call.source, options)?;
    let PointFile { scene, projection, .. } = &*input.0;
    let style = style_over(scene.style, call);
    style.check().map_err(Failure::BadCall)?;
    let takes_range =
        style.layer.has_range() || style.layer == Layer::Groups || scene.colour_by.is_some();
    if call.range.is_some() && !takes_range {
        return Err(Failure::BadCall(
            "--range goes with a layer that has a scale, or with --colour-by".into(),
        ));
    }
    // A whole view of many points is coloured by group, where only cells show their types.
    let shows_only_groups = style.layer == Layer::Groups
        && scene.settings.model != Model::Vector
        && call.view.view.or(scene.view).is_none();
    let build = if shows_only_groups || !style.layer.shows_diagram() {
        Diagram::for_views
    } else {
        Diagram::over_with
    };
    let (diagram, view) = input.0.flat(&call.view, Framing::Bulk, build)?;
    let mut figure = Figure::of_scene(&diagram, scene.clone(), *projection)
        .axes(call.axes)
        .legend(call.legend)
        .caption(call.caption);
    figure.scene.style = style;
    let own = &mut figure.scene.figure;
    own.plain = call.plain.unwrap_or(own.plain);
    for (title, chosen) in [
        (&mut own.x_title, &call.x_title),
        (&mut own.y_title, &call.y_title),
        (&mut own.legend_title, &call.legend_title),
    ] {
        chosen.iter().for_each(|chosen| title.clone_from(chosen));
    }
    let highlights = &mut figure.decorations.highlights;
    highlights.pin = call.at.map(|at| projection.world_from_user(at)).or(highlights.pin);
    highlights.depth = call.depth.or(highlights.depth);
    let figure = if let Some(is_exact) = call.exact { figure.exact(is_exact) } else { figure };
    let figure = if call.view.view.is_some() { figure.view(view) } else { figure };
    finish(figure, &input)
}

pub(super) fn render(call: &Render, options: &Options) -> CommandResult {
    with_figure(call, &figure_formats(), options, |figure, input| {
        draw(figure, input, &call.page, options)
    })
}

/// The values of `--from` and `--to`. A date stands for all of its day, month or year.
fn ends(call: &Animate, are_dates: bool) -> CommandResult<[Option<f64>; 2]> {
    let read = |flag: &str, text: &str, side: usize| {
        let value = match are_dates {
            true => date::ends(text)
                .map(|ends| ends[side])
                .ok_or("write a date, such as 2021-07-10".into()),
            false => coordinates(text, "one number").map(|[value]| value),
        };
        value.map_err(|why| Failure::BadCall(format!("{flag}: {why}")))
    };
    let from = call.from.as_deref().map(|text| read("--from", text, 0)).transpose()?;
    Ok([from, call.to.as_deref().map(|text| read("--to", text, 1)).transpose()?])
}

pub(super) fn animate(call: &Animate, options: &Options) -> CommandResult {
    let Animate { of, ref by, frames, ref render, .. } = *call;
    // Which column it is, and so what its ends are, can be known only once the input is read.
    let [from, to] = if of.is_some() { ends(call, false)? } else { [None; 2] };
    let motion = of.unwrap_or(Motion::Column(0));
    let (mut animation, output) = (Animation { motion, from, to, frames }, &render.page.output);
    animation.check()?;
    with_figure(render, &AnimationFormat::ALL, options, |figure, (opened, format)| {
        let figure =
            Figure { group_count: options.groups, ..figure.transparent(render.page.transparent) };
        if let Some(name) = by {
            let source = opened.scene.points.table().map_err(Failure::BadInput)?;
            let column = source.find_column(name).map_err(Failure::BadInput)?;
            let [from, to] = ends(call, source.table.column(column).kind == ColumnKind::Date)?;
            animation = Animation { motion: Motion::Column(column), from, to, frames };
        }
        let notices = with_progress("Drawing", |job| -> CommandResult<_> {
            let mut frames = Frames::new(figure, animation, job)?;
            let paths = frames.paths(output, *format);
            let outputs: Vec<_> = paths.iter().map(|path| Some(path.as_path())).collect();
            check_outputs(&render.source, &outputs)?;
            check_not_linked(&render.source, options, &opened.scene, &outputs)?;
            for (index, path) in paths.iter().enumerate() {
                write_to(path, |out| frames.write(index, *format, out, job))?;
            }
            Ok(frames.notices)
        })?;
        notices.iter().for_each(note);
        Ok(())
    })
}

pub(super) fn tree(call: &Tree, options: &Options) -> CommandResult {
    let input = open(&call.source, &call.page, &figure_formats(), options)?;
    let PointFile { scene, projection, .. } = &*input.0;
    let (diagram, _) =
        input.0.flat(&ViewFlag { view: None }, Framing::EveryPoint, Diagram::over_with)?;
    let mut figure = Figure::of_scene(&diagram, scene.clone(), *projection)
        // The scene's title is its diagram's.
        .title(call.page.title.clone().unwrap_or_default())
        .legend(call.legend)
        .caption(call.caption);
    let pin = &mut figure.decorations.highlights.pin;
    *pin = call.at.map(|at| projection.world_from_user(at)).or(*pin);
    draw(Figure { tree: Some(call.of), ..figure }, &input, &call.page, options)
}
