//! The words under a figure.

use super::DiagramFigure;
use crate::diagram::Sites;
use crate::format::{counted, short, short_above};
use crate::render::has_exact_fills;
use crate::scene::{Layer, Style};
use crate::{Diagram, Formula};

/// The model and its parameters.
fn model(diagram: &Diagram) -> Vec<String> {
    let (settings, about) = (diagram.settings(), diagram.settings().model.about());
    let named = || vec![format!("{} model", diagram.model_title())];
    let mut parts = diagram.formula().map_or_else(named, Formula::description);
    parts.extend(about.uses_exponent.then(|| format!("t = {}", short(settings.exponent))));
    parts.extend(settings.min_weight.map(|least| format!("least weight {}", short(least))));
    parts
}

fn engine(diagram: &Diagram) -> Vec<String> {
    let beta = diagram.beta().map(|beta| format!("β = {}", short(beta)));
    [format!("{} engine", diagram.settings().engine.name())].into_iter().chain(beta).collect()
}

fn points(diagram: &Diagram) -> String {
    counted(diagram.sites().map_or(0, Sites::point_count), "point")
}

/// A diagram's parameters, in a line.
pub(crate) fn describe(diagram: &Diagram) -> String {
    if !diagram.has_cells() {
        return [model(diagram), vec![points(diagram)]].concat().join(", ");
    }
    let epsilon = diagram.proved_epsilon().map(|epsilon| format!("ε = {}", short_above(epsilon)));
    let rest = vec![epsilon.unwrap_or("no ε proved".into()), points(diagram)];
    [model(diagram), engine(diagram), rest].concat().join(", ")
}

/// The heading of one of two views. It is short, so that the parameters show in a narrow one.
pub(crate) fn side_title(diagram: &Diagram, style: &Style) -> String {
    match has_exact_fills(style) {
        true => format!("{}, solved exactly", diagram.model_title()),
        false => describe(diagram).replace(" model", "").replace(" engine", ""),
    }
}

/// The parameters, and then what is proved of the picture.
pub(super) fn caption(figure: &DiagramFigure<'_>) -> Vec<String> {
    let DiagramFigure { diagram, style, decorations, .. } = figure;
    let points = decorations.data_note.clone().unwrap_or_else(|| points(diagram));
    let density = figure.hot_spots().map(|(_, spots)| {
        let least = short(spots.least_weight);
        format!("The density at a place is that of the densest disc about it with a weight of {least} or more.")
    });
    if decorations.plain || !style.layer.shows_diagram() {
        return [points + "."].into_iter().chain(density.filter(|_| !decorations.plain)).collect();
    }
    let has_cells = diagram.has_cells() && (!has_exact_fills(style) || style.cells_over_exact);
    let engine = if has_cells { engine(diagram) } else { Vec::new() };
    let parameters = [model(diagram), engine, vec![points]].concat().join(", ") + ".";
    let exact = "Regions of greatest influence, with borders traced from samples. A speck or a \
                 sliver may be missed.";
    let cells = match diagram.proved_epsilon() {
        Some(epsilon) => format!(
            "Each cell's cluster has at least {}% of the best influence (ε = {}).",
            least_percent(epsilon),
            short_above(epsilon)
        ),
        None => "With a β this large, no ε is proved for the cells.".into(),
    };
    let cut =
        |depth| format!("The box-tree is cut at depth {depth}. Grey boxes are still to be split.");
    let depth = decorations.highlights.depth;
    let bounds = diagram.formula().filter(|_| has_cells).map(Formula::text).map(|text| {
        format!(
            "That rests on δ(x) = {} and P(n) = {}, which are assumed.",
            text.delta, text.domination
        )
    });
    let bounds = bounds.filter(|_| diagram.proved_epsilon().is_some());
    let claims = [
        style.exact.then(|| exact.into()),
        has_cells.then_some(cells),
        bounds,
        depth.map(cut),
        density,
    ];
    [parameters].into_iter().chain(claims.into_iter().flatten()).collect()
}

/// 1 − ε, rounded down, since it is a bound.
fn least_percent(epsilon: f64) -> f64 {
    // The small term keeps 0.07, whose double is a little more, at 93.
    (10_000.0 - (epsilon * 10_000.0 - 1e-9).ceil()) / 100.0
}

/// What a figure says even with no caption, since a reader would be misled without it.
pub(super) fn notes(figure: &DiagramFigure<'_>) -> Vec<String> {
    engine_note(figure)
        .filter(|_| !figure.decorations.plain)
        .map(String::from)
        .into_iter()
        .chain(figure.decorations.edit_note.clone())
        .collect()
}

/// Says that another engine than the diagram's paints part of the figure, if one does.
fn engine_note(figure: &DiagramFigure<'_>) -> Option<&'static str> {
    let DiagramFigure { diagram, style, .. } = figure;
    let note = match style.layer {
        // A user's own model has no certified engine.
        _ if diagram.settings().model.is_own() => {
            "Each pixel that shows no cell was solved exactly, so no type is known there."
        }
        Layer::Influence => "The certified engine painted this layer.",
        Layer::Type | Layer::Depth => {
            "The certified engine painted the grey parts, where the paper's cells are smaller than a pixel and so are not known."
        }
        _ => {
            "The certified engine painted where the paper's cells are smaller than a pixel, so their type is not known."
        }
    };
    let uses_fallback = figure.sample_mode().uses_fallback(diagram);
    (uses_fallback && !has_exact_fills(style)).then_some(note)
}

#[test]
fn the_proved_share_is_never_rounded_up() {
    assert_eq!([0.1, 0.07, 0.001, 0.14987].map(least_percent), [90.0, 93.0, 99.9, 85.01]);
}
