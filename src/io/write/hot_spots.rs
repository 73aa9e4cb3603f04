//! The hot spots in a view, as GeoJSON.

use super::polygons::PolygonExport;
use crate::Error;
use crate::geometry::Polygon;
use crate::scene::HotSpots;
use serde::Serialize;
use std::io::{self, Write};

#[derive(Serialize)]
struct Properties {
    /// The density on its outline.
    level: f64,
    points_inside: usize,
    weight_inside: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    area_km2: Option<f64>,
    cut_by_view: bool,
}

impl PolygonExport<'_> {
    /// One feature for each hot spot of each level, the lowest level first, so that a map draws the
    /// higher ones on top. A library error comes back inside the `io::Error`.
    pub fn write_hot_spots(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_features("Polygon", self.hot_spots().map_err(io::Error::other)?, out)
    }

    fn hot_spots(&self) -> Result<Vec<(Properties, Polygon)>, Error> {
        let Self { diagram, scene, projection, job, .. } = *self;
        let Some(spots) = HotSpots::new(diagram, &scene.points, projection, job)? else {
            return Ok(Vec::new());
        };
        let chosen = scene.style.range.filter(|_| scene.style.layer == crate::Layer::HotSpots);
        let (levels, mut features) = (spots.levels(chosen), Vec::new());
        for part in self.parts() {
            let contours = spots.contours(part.bounds, part.share, &levels, job)?;
            for (&level, loops) in levels.iter().zip(contours) {
                let polygons = part.polygons(loops);
                for (polygon, inside) in polygons.iter().zip(part.contents(&polygons)) {
                    let properties = Properties {
                        level,
                        points_inside: inside.points,
                        weight_inside: inside.weight,
                        area_km2: part.square_km(polygon),
                        cut_by_view: part.is_cut(polygon),
                    };
                    features.push((properties, part.written(polygon)));
                }
            }
        }
        features.sort_by(|(a, _), (b, _)| {
            a.level.total_cmp(&b.level).then(b.weight_inside.total_cmp(&a.weight_inside))
        });
        Ok(features)
    }
}
