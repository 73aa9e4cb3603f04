//! The groups of a view, as a table.

use super::fields::{Number, centroid, csv_text, write_members};

use crate::diagram::{ClusterCensus, GroupTotals, Groups};
use crate::geometry::{Bounds, Point, RegionIndex};
use crate::scene::{Dataset, Projection, Scene};
use std::io::{self, Write};

/// A group's totals, and whether its territory goes on outside the view.
pub(crate) type Measured = (GroupTotals, bool);

/// For each of `count` groups, given each cluster's group. Areas end at the scene's boundary.
pub(crate) fn measured(
    census: &ClusterCensus,
    (owners, count): (&[Option<usize>], usize),
    scene: &Scene,
    projection: &Projection,
) -> Vec<Measured> {
    let (grid, view) = (&census.grid, census.grid.bounds());
    let boundary =
        scene.boundary().map(|it| RegionIndex::new(&[it.on_grid(grid, 1.0, projection)]));
    let is_inside =
        |at| boundary.as_ref().is_none_or(|it| it.region_at(grid.pixel_from_world(at)).is_some());
    let sums = |measure: &dyn Fn(Point<2>) -> f64| {
        census.totals(owners, count, |at| if is_inside(at) { measure(at) } else { 0.0 })
    };
    let mut totals = sums(&|at| projection.square_km_on_map(at));
    if boundary.is_some() {
        for (own, clipped) in totals.iter_mut().zip(sums(&|_| 1.0)) {
            own.territory = clipped.area / view.extent()[0] / view.extent()[1];
        }
    }
    let on_edge =
        sums(&|at| f64::from(projection.meets_edge(&view, &Bounds::at(at), grid.pixel())));
    totals.into_iter().zip(on_edge).map(|(own, edge)| (own, edge.area > 0.0)).collect()
}

/// Groups are numbered from 1. There is a column of names only if some group has one, and
/// there are columns in km² only where those are known.
pub(crate) struct GroupTable<'a> {
    /// `None` if there are no points.
    pub groups: Option<&'a Groups>,
    pub totals: &'a [Measured],
    pub points: &'a Dataset,
    pub projection: &'a Projection,
}

impl GroupTable<'_> {
    /// Says which of the areas in km² are only those of a part, if any are.
    pub fn notice(&self) -> Option<String> {
        let cut = self.totals.iter().zip(1..).filter(|((_, is_cut), _)| *is_cut);
        let numbers = Vec::from_iter(cut.map(|(_, number): (_, usize)| number.to_string()));
        (self.projection.has_true_units() && !numbers.is_empty()).then(|| {
            let groups =
                if numbers.len() == 1 { "territory of group" } else { "territories of groups" };
            let numbers = crate::format::elided(&numbers.join(", "), 120);
            format!(
                "the view cuts the {groups} {numbers}, so area_km2 is only that of the part in view"
            )
        })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(
            out,
            "group,size,weight,centroid_x,centroid_y,territory,influence,clusters,members"
        )?;
        let Some(groups) = self.groups else { return writeln!(out) };
        let has_names = groups.list.iter().any(|group| !group.name.is_empty());
        let has_areas = self.projection.has_true_units();
        write!(out, "{}", if has_names { ",group_name" } else { "" })?;
        writeln!(out, "{}", if has_areas { ",area_km2,weight_per_km2" } else { "" })?;
        for (index, rows) in groups.rows().into_iter().enumerate() {
            let (group, (totals, _)) = (&groups.list[index], &self.totals[index]);
            let [x, y] = centroid(self.points, self.projection, &rows);
            let influence = totals
                .influence
                .map(|influence| influence.value())
                .filter(|value| value.is_finite());
            let influence = influence.map_or_else(String::new, |value| Number(value).to_string());
            let (weight, territory) = (Number(group.aggregate.weight), Number(totals.territory));
            write!(
                out,
                "{},{},{weight},{x},{y},{territory},{influence},{},",
                index + 1,
                rows.len(),
                totals.clusters
            )?;
            write_members(out, &rows)?;
            if has_names {
                write!(out, ",{}", csv_text(&group.name))?;
            }
            if has_areas {
                let density = (totals.area > 0.0)
                    .then(|| Number(group.aggregate.weight / totals.area).to_string());
                write!(out, ",{},{}", Number(totals.area), density.unwrap_or_default())?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
