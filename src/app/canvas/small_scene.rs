//! What makes a small scene read like a textbook figure: its labels, and the exact diagram's borders.

use super::screen::Screen;
use crate::app::pane::{RenderedView, color_image};
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem, Task};
use crate::geometry::Bounds;
use crate::limits::MAX_SMALL_SCENE;
use crate::render::{ExactPlot, PlacedLabel, SceneLabels};
use eframe::egui::{Color32, Context, Painter, TextureHandle};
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
    /// `sharp` is the last sharp picture, and the labels keep off `plates`.
    pub fn update(
        &mut self,
        context: &Context,
        sharp: Option<&Arc<RenderedView>>,
        is_exact: bool,
        plates: Vec<Bounds<2>>,
    ) {
        let is_small = |sharp: &Sharp| {
            sharp.request.projected.sites().is_some_and(|sites| sites.len() <= MAX_SMALL_SCENE)
        };
        let sharp = sharp.cloned().map(ByAddress).filter(is_small);
        self.labels.request(context, sharp.clone(), move |sharp, _, _| {
            Ok((sharp.clone(), labels(sharp, &plates)))
        });
        let own_context = context.clone();
        self.borders.request(
            context,
            sharp.filter(|_| is_exact).filter(|sharp| sharp.request.style.exact),
            move |sharp, _, reporter| {
                let (request, projected) = (&sharp.request, &sharp.request.projected);
                let plot = ExactPlot {
                    diagram: &projected.diagram,
                    projection: &projected.projection,
                    grid: &sharp.grid(),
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
    pub fn paint_borders(
        &self,
        painter: &Painter,
        screen: &Screen,
        projected: Option<&ByAddress<ProjectedDiagram>>,
    ) {
        if let Some((sharp, texture)) = self.borders.latest().map(|latest| &**latest)
            && let Some(projected) = projected.filter(|it| sharp.request.projected == **it)
            && self.borders.problem().is_none()
        {
            screen.paint_texture(
                painter,
                texture,
                &sharp.view,
                &projected.projection,
                Color32::WHITE,
            );
        }
    }

    pub fn labels(
        &self,
        screen: &Screen,
        projected: Option<&ByAddress<ProjectedDiagram>>,
    ) -> &[PlacedLabel] {
        let Some((sharp, labels)) = self.labels.latest().map(|latest| &**latest) else {
            return &[];
        };
        let request = &sharp.request;
        let unit = request.view.extent()[0] * f64::from(request.pixels_per_point)
            / f64::from(request.size[0]);
        let is_close = SCALES_WITH_LABELS.contains(&(screen.camera.unit / unit));
        if is_close && Some(&request.projected) == projected { labels } else { &[] }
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

fn labels(rendered: &RenderedView, plates: &[Bounds<2>]) -> Vec<PlacedLabel> {
    let Some(picture) = rendered.sharp.as_ref().and_then(|sharp| sharp.whole_picture()) else {
        return Vec::new();
    };
    let request = &rendered.request;
    let labels = SceneLabels {
        diagram: &request.projected.diagram,
        picture,
        names: request.projected.spec.points.names(),
        style: &request.style,
        unit: request.pixels_per_point,
    };
    labels.place(plates)
}
