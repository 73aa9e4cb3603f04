//! From INPUT and the flags to a scene and its diagram.

use super::arguments::{Source, ViewFlag};
use super::console::{note, with_progress};
use super::options::Options;
use super::{CommandResult, Failure};
use crate::diagram::Sites;
use crate::format::{counted, short_above};
use crate::geometry::Bounds;
use crate::influence::OwnModels;
use crate::scene::{Link, Scene};
use crate::{Diagram, Engine, Error, Job, Model, PointFile, Settings};

/// What a view holds when none is given.
#[derive(Clone, Copy)]
pub(super) enum Framing {
    EveryPoint,
    /// All but the strays.
    Bulk,
}

/// [`Diagram::over_with`], or [`Diagram::for_views`] where that is enough.
type Builder<const D: usize> =
    fn(OwnModels<D>, Option<Sites<D>>, Settings, &Job) -> Result<Diagram<D>, Error>;

/// A command's INPUT, with the flags laid over its scene.
pub(super) struct OpenedInput(pub PointFile);

impl std::ops::Deref for OpenedInput {
    type Target = PointFile;

    fn deref(&self) -> &PointFile {
        &self.0
    }
}

impl OpenedInput {
    pub fn new(Source { input }: &Source, options: &Options) -> CommandResult<Self> {
        let wanted = options.read_options();
        let mut file = with_progress("Reading", |job| -> CommandResult<_> {
            let read = wanted.open(input, job).map_err(Failure::input)?;
            let adjust = |scene: &mut Scene| options.apply_to(scene);
            Ok(PointFile::of_input(read, input, &wanted, &adjust, job)?.with_flag_advice())
        })?;
        // A flag that does not apply is a mistake. What a scene holds for another model is not.
        options.formula_over(file.formula())?;
        let settings = file.scene.settings;
        if settings.model == Model::Formula && options.engine == Some(Engine::Certified) {
            return Err(Failure::BadCall("the certified engine cannot run a formula".into()));
        }
        let min_weight = options.min_weight.and(settings.min_weight);
        Settings { beta: options.beta, min_weight, ..settings }.check()?;
        file.notices.drain(..).for_each(note);
        file.scene.edit_note().inspect(|words| note(words.trim_end_matches('.').to_lowercase()));
        Ok(Self(file))
    }

    /// Reads the files that the flags name, or else the scene's own.
    pub fn read_links(
        &mut self,
        links: &[Link],
        Source { input }: &Source,
        options: &Options,
    ) -> CommandResult {
        for &link in links {
            with_progress("Reading", |job| {
                self.0.read_link(link, input, options.linked(link), job)
            })?;
        }
        self.0.notices.drain(..).for_each(note);
        Ok(())
    }

    /// Call before GeoJSON is written.
    pub fn warn_of_no_system(&self) {
        self.scene.geojson_notice("give its system with --crs").into_iter().for_each(note);
    }

    pub fn is_three_dimensional(&self) -> bool {
        self.scene.points.z.is_some()
    }

    pub fn diagram<const D: usize>(&self) -> CommandResult<Diagram<D>> {
        self.diagram_by(Diagram::over_with)
    }

    fn diagram_by<const D: usize>(&self, build: Builder<D>) -> CommandResult<Diagram<D>> {
        let settings = self.scene.settings.applicable();
        if settings.min_weight != self.scene.settings.min_weight {
            note(
                "the scene's least cluster weight applies only to the density and falloff models in the certified engine",
            );
        }
        let diagram = with_progress("Building the trees", |job| {
            let own = OwnModels { custom: None, formula: self.formula().cloned() };
            build(own, Sites::new(self.scene.points.point_set(&self.projection)?), settings, job)
        })?;
        match (settings.beta.filter(|_| diagram.has_cells()), diagram.proved_epsilon()) {
            (None, _) => {}
            (Some(beta), Some(epsilon)) => {
                note(format!("for β = {beta} the theorem gives ε = {}", short_above(epsilon)))
            }
            (Some(beta), None) => {
                note(format!("β = {beta} is too coarse for the theorem, which gives no ε"))
            }
        }
        Ok(diagram)
    }

    /// The diagram and the view in world coordinates, for a command that works in the plane.
    pub fn flat(
        &self,
        flag: &ViewFlag,
        framing: Framing,
        build: Builder<2>,
    ) -> CommandResult<(Diagram, Bounds<2>)> {
        if self.is_three_dimensional() {
            return Err(Failure::BadCall(
                "this command is two-dimensional; a z goes with points, query, stats and verify"
                    .into(),
            ));
        }
        let points = &self.scene.points;
        let view = match (flag.view.or(self.scene.view), framing) {
            (Some(view), _) => self.projection.world_view(&view),
            (None, Framing::EveryPoint) => points.whole_view(&self.projection),
            (None, Framing::Bulk) => {
                let view = self.scene.world_view(&self.projection);
                let is_outside = |row: &&usize| {
                    !view.contains(self.projection.world_from_user(points.xy[**row]))
                };
                match points.strays().iter().filter(is_outside).count() {
                    0 => {}
                    count => note(format!(
                        "the view leaves out {}, which would shrink the rest to a speck; see --view",
                        counted(count, "far point")
                    )),
                }
                view
            }
        };
        if !view.extent().iter().all(|&side| side > 1e-290) {
            return Err(Failure::BadCall(
                "the view is empty; X0 must be below X1, and Y0 below Y1".into(),
            ));
        }
        Ok((self.diagram_by(build)?, view))
    }
}
