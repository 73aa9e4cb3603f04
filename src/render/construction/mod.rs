//! The construction of one cell as a list of steps, each with a picture and a sentence. They are
//! made from what the engine wrote down as it worked.

mod assignment;
mod certified;
mod decomposition;
mod distance_tree;
mod narrator;
mod slide;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use slide::slide;
pub(crate) use step::{Chapter, Step};

use super::trees::StepTree;
use super::{Annotation, ClusterAt, Highlights};
use crate::format::percent;
use crate::geometry::{Bounds, Point, distance};
use crate::scene::{Dataset, Projection};
use crate::{CellType, Diagram, Engine, Error, Job};
use narrator::{Narrator, share};

pub(crate) struct Construction {
    /// The place whose cell is built, in world coordinates.
    pub pin: Point<2>,
    pub steps: Vec<Step>,
}

impl Construction {
    /// With no `pin` it takes a place that has something to show.
    pub fn new(
        diagram: &Diagram,
        (points, projection): (&Dataset, &Projection),
        pin: Option<Point<2>>,
        job: &Job,
    ) -> Result<Self, Error> {
        diagram.check_has_cells()?;
        let Some(view) = diagram.distance_tree().filter(|view| view.sites.len() > 1) else {
            let why = "a construction needs at least two points at different positions";
            return Err(Error::Invalid(why.into()));
        };
        let pin = pin.map_or_else(|| usual_pin(diagram, &points.bulk_view(projection), job), Ok)?;
        let (cell, path) = (diagram.locate(pin)?, diagram.trace(pin));
        let members = diagram.sites_of(&cell);
        let mut narrator = Narrator::new(diagram, view, (points, projection), (pin, cell, members));
        narrator.distance_tree(job)?;
        job.check()?;
        if diagram.settings().engine == Engine::Paper {
            narrator.decomposition(&path);
            narrator.assignment();
        } else {
            narrator.certified_boxes(&path);
            narrator.certificate(&path);
        }
        narrator.result(path.len());
        diagram.check_model_answers().map(|()| Self { pin, steps: narrator.steps })
    }
}

/// A place near the middle and clear of the points, whose cell is type-2, with a cluster of a few points.
fn usual_pin(diagram: &Diagram, view: &Bounds<2>, job: &Job) -> Result<Point<2>, Error> {
    // Not round numbers, which would be on the edges of boxes.
    let shares = [0.213, 0.357, 0.491, 0.643, 0.787];
    let mut best = (f64::INFINITY, view.centre());
    for share in shares.into_iter().flat_map(|across| shares.map(|up| [across, up])) {
        job.check()?;
        let place = [0, 1].map(|axis| view.min[axis] + share[axis] * view.extent()[axis]);
        let cell = diagram.locate(place)?;
        let sites = diagram.sites().into_iter();
        let nearest: f64 =
            sites.map(|all| distance(all.get(all.nearest(place)).position, place)).sum();
        let cost = 3.0 * f64::from(cell.cell_type() == CellType::One)
            + (cell.cluster_size() as f64 / 4.0).ln().abs()
            + distance(share, [0.5; 2])
            - (nearest / view.side()).clamp(1e-3, 0.2).ln();
        best = if cost < best.0 { (cost, place) } else { best };
    }
    Ok(best.1)
}

impl Narrator<'_> {
    /// `boxes` is the number on the path.
    fn result(&mut self, boxes: usize) {
        let (cell, pin) = (self.cell, self.pin);
        let cluster = ClusterAt::new(self.diagram, pin, false);
        let shown = Highlights { pin: Some(pin), ..Highlights::default() };
        let mut annotations = shown.annotations(cluster.as_ref());
        annotations.retain(|annotation| !matches!(annotation, Annotation::Pin(_)));
        let proved = match cell.guarantee() {
            0.0 => "this β is too coarse to prove any share".into(),
            guarantee => format!("at least {} is proved all over the cell", share(guarantee)),
        };
        let ratio = self.diagram.true_ratio(&self.members, pin);
        let sentence = format!(
            "The cross is in a type-{} cell whose cluster is {} (yellow). There it has {} of the \
             exact best influence, and {proved}.",
            cell.cell_type().number(),
            self.name(&self.members),
            if ratio > 1.0 - 1e-9 { percent(1.0) } else { share(ratio) },
        );
        let view = self.around(&self.members).union(&self.nearby);
        let tree =
            boxes.checked_sub(1).map_or_else(|| self.lit_leaves(&self.members), StepTree::Boxes);
        let step = self.step(Chapter::Result, "", sentence, view, annotations);
        (step.tree, step.highlights.depth, step.highlights.veil) = (tree, None, Some(0.0));
    }
}
