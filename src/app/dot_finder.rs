//! Keeps the dots' colours up to date in the background.

use super::projected::ProjectedDiagram;
use super::task::{ByAddress, Problem, Task};
use crate::library::FoundGroups;
use crate::render::{ColouredGroups, DotColours};
use crate::scene::{Dataset, Scene, Style};
use eframe::egui::Context;

#[derive(Clone, PartialEq)]
enum Source {
    Groups(ByAddress<ColouredGroups>),
    Column(String),
}

#[derive(Clone, PartialEq)]
pub(super) struct DotRequest {
    points: ByAddress<Dataset>,
    source: Source,
    style: Style,
}

#[derive(Default)]
pub(super) struct DotFinder {
    pub task: Task<DotRequest, DotColours>,
    wanted: Option<DotRequest>,
}

impl DotFinder {
    /// Call each frame, with the newest diagram and groups. A drag changes no point's colour.
    pub fn update(
        &mut self,
        context: &Context,
        (projected, groups): (Option<&ProjectedDiagram>, Option<&FoundGroups>),
        scene: &Scene,
        is_dragging: bool,
    ) {
        let request = || {
            let projected = projected.filter(|_| !is_dragging)?;
            let groups = groups.filter(|found| found.of(projected.sites()).is_some());
            let source = match scene.dot_column() {
                Some(name) => Source::Column(name.into()),
                None => Source::Groups(ByAddress(groups?.coloured.clone())),
            };
            let Style { range, layer, palette, theme, .. } = scene.style;
            let style = Style {
                range: range.filter(|_| !layer.has_range()),
                palette,
                theme,
                ..Style::default()
            };
            Some(DotRequest { points: projected.spec.points.clone(), source, style })
        };
        let is_wanted = scene.colour_by.is_some() && !scene.points.is_empty();
        self.wanted = is_wanted.then(|| request().or(self.wanted.take())).flatten();
        self.task.request(context, self.wanted.clone(), |request, _, _| {
            let DotRequest { points: ByAddress(points), source, style } = request;
            match source {
                Source::Groups(groups) => Ok(DotColours::of_groups(points, groups, style)),
                Source::Column(name) => {
                    DotColours::of_column(points, points, name, style).map_err(Problem)
                }
            }
        });
    }

    /// They may be an edit or two behind the scene.
    pub fn latest(&self) -> Option<ByAddress<DotColours>> {
        self.task.latest().cloned().map(ByAddress)
    }
}
