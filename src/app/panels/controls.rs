//! The left panel: the diagram's parameters, and how it is drawn. Each workspace has in front what
//! it needs, and folds the rest away.

use super::formula::FormulaPanel;
use super::shared_state::SharedState;
use super::{colour_controls, map_controls, overlays, parameters};
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::modes::Workspace;
use crate::app::preferences::Preferences;
use crate::scene::{Layer, Scene};
use eframe::egui::{self, CollapsingHeader, Ui};

pub(in crate::app) const CONTROLS_WIDTH: f32 = 236.0;

#[derive(Clone, Copy)]
enum Section {
    Model,
    Engine,
    MinWeight,
    Layers(&'static [Layer]),
    CellSwitches,
    DataSwitches,
    Range,
    Files,
}

/// Those in front, and those that are folded away.
fn sections(workspace: Workspace) -> [&'static [Section]; 2] {
    use {Layer::*, Section::*};
    match workspace {
        Workspace::Diagram => [
            &[Model, Engine, Layers(&[Groups, Cluster, Type, Influence]), CellSwitches],
            &[
                Layers(&[Size, Ratio, Depth, Error, HotSpots, None]),
                MinWeight,
                DataSwitches,
                Range,
                Files,
            ],
        ],
        Workspace::Data => [
            &[
                Layers(&[Groups, HotSpots, Influence, None, Cluster, Size]),
                DataSwitches,
                Files,
                Model,
                MinWeight,
            ],
            &[Layers(&[Type, Ratio, Depth, Error]), Range, CellSwitches, Engine],
        ],
    }
}

pub(in crate::app) fn controls(
    ui: &mut Ui,
    formula: &mut FormulaPanel,
    shared: &SharedState<'_>,
    actions: &mut Actions,
) {
    let (scene, preferences) = (shared.scene, shared.preferences);
    let [in_front, folded] = sections(preferences.workspace);
    let mut edited = scene.clone();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        in_front.iter().for_each(|&it| section(ui, it, (&mut edited, formula), shared, actions));
        ui.separator();
        let more = CollapsingHeader::new("More settings").open(Some(preferences.shows_more));
        let more = more.show_unindented(ui, |ui| {
            folded.iter().for_each(|&it| section(ui, it, (&mut edited, formula), shared, actions))
        });
        if more.header_response.clicked() {
            actions.push(Action::Prefer(Preferences {
                shows_more: !preferences.shows_more,
                ..preferences
            }));
        }
    });
    let edits = [
        (edited.settings != scene.settings).then_some(Edit::Settings(edited.settings)),
        (edited.style != scene.style).then_some(Edit::Style(edited.style)),
        (edited.scale != scene.scale).then_some(Edit::Scale(edited.scale)),
    ];
    actions.extend(edits.into_iter().flatten().map(Action::Edit));
}

fn section(
    ui: &mut Ui,
    section: Section,
    (scene, formula): (&mut Scene, &mut FormulaPanel),
    shared: &SharedState<'_>,
    actions: &mut Actions,
) {
    let diagram = shared.projected.map(|projected| &projected.diagram);
    let has_cells = scene.own_models.gives_cells(scene.settings.model);
    match section {
        Section::Model => {
            parameters::model(ui, &mut scene.settings, &scene.own_models);
            if let Some(own) = &scene.own_models.formula
                && scene.settings.model == crate::Model::Formula
            {
                formula.ui(ui, own, shared, actions);
            }
            if has_cells {
                parameters::numbers(ui, &mut scene.settings, shared.is_drawn());
            }
        }
        Section::Engine if !has_cells => {}
        Section::Engine => parameters::engine(ui, &mut scene.settings, diagram),
        Section::MinWeight => {
            parameters::min_weight(ui, &mut scene.settings, shared.total_weight())
        }
        Section::Layers(shown) => colour_controls::layers(ui, &mut scene.style, shown, has_cells),
        Section::CellSwitches => {
            let has_few = shared.rendered.is_none_or(|it| it.request.plan.detail > 0.0);
            overlays::of_cells(ui, &mut scene.style, diagram, has_few)
        }
        Section::DataSwitches => {
            colour_controls::hot_spots(ui, shared, actions);
            colour_controls::dot_picker(ui, scene, actions);
            overlays::of_data(ui, &mut scene.style)
        }
        Section::Range => colour_controls::range_field(ui, scene, actions),
        Section::Files => {
            map_controls::scale_picker(ui, &mut scene.scale);
            map_controls::system_field(ui, scene, actions);
            map_controls::orientation(
                ui,
                scene,
                shared.projected.map(|it| &it.projection),
                actions,
            );
            map_controls::linked_files(ui, scene, actions);
            scene.points.source.iter().for_each(|it| super::columns::columns(ui, it, actions));
        }
    }
}
