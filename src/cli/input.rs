//! From INPUT and the flags to a scene and its diagram.

use super::arguments::{Options, Source, ViewFlag};
use super::console::{note, with_progress};
use super::{CommandResult, Failure};
use crate::format::short_above;
use crate::geometry::Bounds;
use crate::io::read::{self, Columns, Input};
use crate::scene::{Projection, Scale, Scene};
use crate::{Diagram, Settings};

pub(super) struct OpenedInput {
    pub scene: Scene,
    pub projection: Projection,
}

impl OpenedInput {
    pub fn new(Source { input }: &Source, options: &Options) -> CommandResult<Self> {
        let columns = options.columns();
        let (mut scene, notices) = with_progress("Reading", |job| {
            match read::open(input, options.table.as_deref(), job).map_err(Failure::input)? {
                Input::Scene(_) if columns != Columns::default() || options.table.is_some() => Err(Failure::BadCall(
                    "a scene has no columns to choose; drop --x, --y, --z, --weight and --table".into(),
                )),
                Input::Scene(text) => Ok((
                    Scene::parse(&read::name_of(input), &text).map_err(Failure::input)?,
                    Vec::new(),
                )),
                Input::Table(table) => {
                    let loaded = table.points(&columns, job).map_err(Failure::input)?;
                    let is_scale_open = options.scale.is_none_or(|scale| scale == Scale::Auto);
                    let advice = loaded.scale_advice().filter(|_| is_scale_open);
                    let (points, mut notices) = loaded.into_dataset_from(table.into());
                    notices.extend(advice.map(String::from));
                    Ok((Scene::of(points), notices))
                }
            }
        })?;
        options.apply_to(&mut scene);
        // A flag that does not apply is a mistake. What a scene holds for another model is not.
        let asked = Settings {
            beta: options.beta,
            min_weight: options.min_weight.and(scene.settings.min_weight),
            ..scene.settings
        };
        asked.check()?;
        notices.iter().for_each(note);
        let (projection, advice) = Projection::new(scene.scale, &scene.points);
        advice.inspect(|advice| note(format!("{advice} (see --scale)")));
        Ok(Self { scene, projection })
    }

    pub fn is_three_dimensional(&self) -> bool {
        self.scene.points.z.is_some()
    }

    pub fn diagram<const D: usize>(&self) -> CommandResult<Diagram<D>> {
        let settings = self.scene.settings.applicable();
        if settings.min_weight != self.scene.settings.min_weight {
            note(
                "the scene's least cluster weight applies only to the density model in the certified engine",
            );
        }
        let diagram = with_progress("Building the trees", |job| {
            let sites = crate::diagram::Sites::new(self.scene.points.point_set(&self.projection)?);
            Diagram::over(sites, settings, job)
        })?;
        match (settings.beta, diagram.proved_epsilon()) {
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
    pub fn flat(&self, flag: &ViewFlag) -> CommandResult<(Diagram, Bounds<2>)> {
        if self.is_three_dimensional() {
            return Err(Failure::BadCall(
                "this command is two-dimensional; a z goes with points, query, stats and verify"
                    .into(),
            ));
        }
        let view = Scene { view: flag.view.or(self.scene.view), ..self.scene.clone() }
            .world_view(&self.projection);
        if !view.extent().iter().all(|&side| side > 1e-290) {
            return Err(Failure::BadCall(
                "the view is empty; X0 must be below X1, and Y0 below Y1".into(),
            ));
        }
        Ok((self.diagram()?, view))
    }
}
