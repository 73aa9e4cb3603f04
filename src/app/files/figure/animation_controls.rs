//! The export dialog's choices of what moves, and how far.

use crate::app::files::snapshot::Snapshot;
use crate::app::widgets::{clipped, hint};
use crate::library::{Animation, Motion};
use crate::limits::MAX_FRAMES;
use eframe::egui::{ComboBox, DragValue, Ui};

fn title(motion: Motion, snapshot: &Snapshot) -> String {
    match motion {
        Motion::Column(column) => {
            format!("By {}", clipped(&snapshot.scene.points.column_titles()[column], 28))
        }
        Motion::Construction => "The construction".into(),
        Motion::Depth => "The box-tree, level by level".into(),
        Motion::Epsilon => "A sweep of ε".into(),
        Motion::Exponent => "A sweep of t".into(),
        Motion::Letter(letter) => format!("A sweep of {letter}"),
    }
}

/// Those that the scene has, the usual one first.
pub(super) fn motions(snapshot: &Snapshot) -> Vec<Motion> {
    let Some(diagram) = snapshot.before.as_ref().map(|it| &it.diagram) else { return Vec::new() };
    let letters = diagram.formula().into_iter().flat_map(|it| it.text().letters.keys().copied());
    let all = [Motion::Construction, Motion::Depth, Motion::Epsilon, Motion::Exponent];
    let applies = |&motion: &Motion| {
        Animation::of(motion).range(diagram, 1.0).is_ok()
            && (motion != Motion::Construction || diagram.has_cells())
    };
    let points = &snapshot.scene.points;
    let columns = points
        .source
        .iter()
        .flat_map(|it| (0..it.table.headers.len()).filter(|at| !it.axes.contains(at)));
    let own = all.into_iter().chain(letters.map(Motion::Letter)).filter(applies);
    own.chain(columns.map(Motion::Column)).collect()
}

pub(super) fn animation_controls(
    ui: &mut Ui,
    animation: &mut Animation,
    snapshot: &Snapshot,
    view_side: f64,
) {
    ComboBox::from_label("What moves").selected_text(title(animation.motion, snapshot)).show_ui(
        ui,
        |ui| {
            for motion in motions(snapshot) {
                if ui
                    .selectable_label(animation.motion == motion, title(motion, snapshot))
                    .clicked()
                {
                    *animation = Animation::of(motion);
                }
            }
        },
    );
    if animation.motion == Motion::Construction {
        return hint(ui, "A frame for each step, with its sentence and its tree.");
    }
    if let Motion::Column(_) = animation.motion {
        ui.horizontal(|ui| {
            let mut is_cut = animation.frames.is_some();
            ui.checkbox(&mut is_cut, "In even ranges")
                .on_hover_text("Otherwise each value has a frame, if they are few.");
            animation.frames = is_cut.then(|| animation.frames.unwrap_or(4));
            animation
                .frames
                .iter_mut()
                .for_each(|it| _ = ui.add(DragValue::new(it).range(1..=MAX_FRAMES)));
        });
        return;
    }
    let usual = |it: &crate::Diagram| Animation::of(animation.motion).range(it, view_side).ok();
    let Some((ends, frames)) = snapshot.before.as_ref().and_then(|it| usual(&it.diagram)) else {
        return;
    };
    let is_depth = animation.motion == Motion::Depth;
    ui.horizontal(|ui| {
        for (name, chosen, usual) in
            [("From", &mut animation.from, ends[0]), ("to", &mut animation.to, ends[1])]
        {
            let (label, mut value) = (ui.label(name), chosen.unwrap_or(usual));
            let field = DragValue::new(&mut value).update_while_editing(false);
            let field = if is_depth { field.max_decimals(0) } else { field.speed(0.01) };
            if ui.add(field).labelled_by(label.id).changed() {
                *chosen = Some(value);
            }
        }
        if !is_depth {
            let (label, frames) = (ui.label("Frames"), animation.frames.get_or_insert(frames));
            ui.add(DragValue::new(frames).range(1..=MAX_FRAMES)).labelled_by(label.id);
        }
    });
}
