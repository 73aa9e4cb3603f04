//! What makes a small scene read like a textbook figure: its labels, and the exact diagram's borders.

use super::overlay::Overlay;
use crate::app::pane::{RenderedView, color_image};
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem, Task};
use crate::geometry::Bounds;
use crate::limits::MAX_SMALL_SCENE;
use crate::render::{ExactPlot, PlacedLabel, SceneLabels};
use eframe::egui::{Color32, Context, TextureHandle};
use std::ops::Range;
use std::sync::Arc;

/// Labels keep their size, so after a larger change of scale they would meet, or leave their points.
const SCALES_WITH_LABELS: Range<f64> = 0.75..1.15;

type Sharp = ByAddress<RenderedView>;

/// Both are worked out from the sharp picture, once there is one.
#[derive(Default)]
pub(in crate::app) struct SmallSceneLayer {
    labels: Task<Sharp, (Sharp, Vec<PlacedLabel>)>,
    borders: Task<Sharp, (Sharp, TextureHandle)>,
}

impl SmallSceneLayer {
    /// `sharp` is the last sharp picture.
    pub fn update(&mut self, context: &Context, sharp: Option<&Arc<RenderedView>>, is_exact: bool) {
        let is_small = |sharp: &Sharp| {
            sharp.request.projected.sites().is_some_and(|sites| sites.len() <= MAX_SMALL_SCENE)
        };
        let sharp = sharp.cloned().map(ByAddress).filter(is_small);
        self.labels
            .request(context, sharp.clone(), |sharp, _, _| Ok((sharp.clone(), labels(sharp))));
        let own_context = context.clone();
        self.borders.request(
            context,
            sharp.filter(|_| is_exact).filter(|sharp| sharp.request.style.exact),
            move |sharp, _, reporter| {
                let (request, projected) = (&sharp.request, &sharp.request.projected);
                let plot = ExactPlot {
                    diagram: &projected.diagram,
                    projection: &projected.projection,
                    grid: &crate::diagram::Grid::new(request.view, request.size),
                    style: &request.style,
                    unit: request.pixels_per_point,
                };
                let image = color_image(plot.overlay(&reporter.job)?);
                Ok((
                    sharp.clone(),
                    own_context.load_texture("exact borders", image, Default::default()),
                ))
            },
        );
    }

    /// Old ones stay through a pan or a zoom, but not once the diagram has changed.
    pub fn borders(&self, overlay: &Overlay<'_>, projected: &ByAddress<ProjectedDiagram>) {
        if let Some((sharp, texture)) = self.borders.latest().map(|latest| &**latest)
            && sharp.request.projected == *projected
            && self.borders.problem().is_none()
        {
            overlay.texture(texture, &sharp.request.view, &projected.projection, Color32::WHITE);
        }
    }

    pub fn labels(&self, overlay: &Overlay<'_>, projected: &ByAddress<ProjectedDiagram>) {
        let Some((sharp, labels)) = self.labels.latest().map(|latest| &**latest) else { return };
        let request = &sharp.request;
        let unit = request.view.extent()[0] * f64::from(request.pixels_per_point)
            / f64::from(request.size[0]);
        if request.projected == *projected
            && SCALES_WITH_LABELS.contains(&(overlay.screen.camera.unit / unit))
        {
            labels.iter().for_each(|label| overlay.placed_label(label));
        }
    }

    /// How far the exact borders have got, while they are being traced.
    pub fn progress(&self) -> Option<f64> {
        self.borders.progress()
    }

    pub fn is_busy(&self) -> bool {
        self.labels.is_busy() || self.borders.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.borders.problem().or(self.labels.problem())
    }
}

fn labels(rendered: &RenderedView) -> Vec<PlacedLabel> {
    let Some(picture) = rendered.sharp.as_ref().and_then(|sharp| sharp.whole_picture()) else {
        return Vec::new();
    };
    let (request, grid) = (&rendered.request, &picture.grid);
    let in_world = |pixel: [f64; 2]| {
        [0, 1].map(|axis| grid.bounds().min[axis] + pixel[axis] * grid.step()[axis])
    };
    let plates = rendered.territories.labels.iter().filter(|_| request.style.territories);
    let plates: Vec<Bounds<2>> =
        plates.map(|label| Bounds::of([label.plate.min, label.plate.max].map(in_world))).collect();
    let labels = SceneLabels {
        diagram: &request.projected.diagram,
        picture,
        names: request.projected.spec.points.labels.as_ref().map(|names| &names[..]),
        style: &request.style,
        unit: request.pixels_per_point,
    };
    labels.place(&plates)
}
