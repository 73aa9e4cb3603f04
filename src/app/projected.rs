//! A scene's diagram, with the projection from the user's coordinates to the diagram's.

use super::task::ByAddress;
use crate::diagram::Sites;
use crate::geometry::Point;
use crate::influence::OwnModels;
use crate::io::read::points_look_like_degrees;
use crate::job::Job;
use crate::render::ClusterColours;
use crate::scene::{Dataset, HotSpots, Projection, Scale, Scene};
use crate::{Diagram, Error, Settings};
use std::sync::{Arc, OnceLock};

/// What a diagram is made from.
#[derive(Clone, PartialEq)]
pub(super) struct DiagramSpec {
    pub points: ByAddress<Dataset>,
    pub scale: Scale,
    pub has_y_downward: bool,
    pub settings: Settings,
    pub own_models: OwnModels,
}

impl DiagramSpec {
    pub fn of(scene: &Scene) -> Self {
        let points = ByAddress(scene.points.clone());
        Self {
            points,
            scale: scene.scale,
            has_y_downward: scene.has_y_downward(),
            settings: scene.settings.applicable(),
            own_models: scene.own_models.clone(),
        }
    }
}

pub(super) struct ProjectedDiagram {
    pub spec: DiagramSpec,
    pub projection: Projection,
    pub advice: Option<String>,
    /// The scale that the advice is to use, if it is that.
    pub offered_scale: Option<Scale>,
    /// In world coordinates.
    pub strays: Vec<Point<2>>,
    pub diagram: Diagram,
    pub colours: Arc<ClusterColours>,
    hot_spots: OnceLock<Option<HotSpots>>,
}

impl ProjectedDiagram {
    /// Takes the trees from `before` if it has the same points.
    pub fn new(spec: DiagramSpec, before: Option<&Self>, job: &Job) -> Result<Self, Error> {
        let (settings, own) = (spec.settings, spec.own_models.clone());
        Self::with(spec, before, |sites| Diagram::over_with(own, sites, settings, job))
    }

    /// With only the trees that a coarse picture needs.
    pub fn draft(spec: DiagramSpec, job: &Job) -> Result<Self, Error> {
        let settings = spec.settings;
        if settings.model.is_own() {
            return Self::new(spec, None, job);
        }
        Self::with(spec, None, |sites| match sites {
            Some(sites) => Diagram::draft(sites, settings),
            None => Diagram::over(None, settings, job),
        })
    }

    fn with(
        spec: DiagramSpec,
        before: Option<&Self>,
        build: impl FnOnce(Option<Sites>) -> Result<Diagram, Error>,
    ) -> Result<Self, Error> {
        let (projection, advice) = Projection::new(spec.scale, &spec.points);
        let (points, is_auto) = (&spec.points, spec.scale == Scale::Auto);
        let is_unnamed = is_auto && !points.geographic && points.crs.is_none();
        let (advice, offered_scale) = if is_unnamed && points_look_like_degrees(&points.xy) {
            (
                Some("x and y look like degrees of longitude and latitude".into()),
                Some(Scale::Geographic),
            )
        } else {
            let better = advice.as_ref().filter(|_| is_auto).and_then(|_| points.better_scale());
            (advice, better.map(|it| it.0))
        };
        let projection = projection.with_y_downward(spec.has_y_downward);
        let strays = spec
            .points
            .strays()
            .into_iter()
            .map(|row| projection.world_from_user(spec.points.xy[row]))
            .collect();
        let (sites, colours) =
            match before.filter(|b| b.spec.points == spec.points && b.projection == projection) {
                Some(before) => (before.sites().cloned(), before.colours.clone()),
                None => {
                    let sites = Sites::new(spec.points.point_set(&projection)?);
                    let colours = ClusterColours::new(sites.as_ref());
                    (sites, Arc::new(colours))
                }
            };
        Ok(Self {
            diagram: build(sites)?,
            spec,
            projection,
            advice,
            offered_scale,
            strays,
            colours,
            hot_spots: OnceLock::new(),
        })
    }

    /// They are found when they are first asked for.
    pub fn hot_spots(&self, job: &Job) -> Result<Option<&HotSpots>, Error> {
        if self.hot_spots.get().is_none() {
            let found = HotSpots::new(&self.diagram, &self.spec.points, &self.projection, job)?;
            self.hot_spots.get_or_init(|| found);
        }
        Ok(self.hot_spots.get().and_then(Option::as_ref))
    }

    pub fn sites(&self) -> Option<&Sites> {
        self.diagram.sites()
    }

    /// The site nearest to a point in the user's coordinates.
    pub fn site_at(&self, point: Point<2>) -> Option<crate::trees::SiteId> {
        Some(self.sites()?.nearest(self.projection.world_from_user(point)))
    }
}
