//! The groups of a view, as a table.

use super::fields::{Number, centroid, csv_text, write_members};

use crate::diagram::{GroupTotals, Groups};
use crate::scene::{Dataset, Projection};
use std::io::{self, Write};

/// Groups are numbered from 1. There is a column of names only if some group has one, and
/// there are columns in km² only where those are known.
pub(crate) struct GroupTable<'a> {
    /// `None` if there are no points.
    pub groups: Option<&'a Groups>,
    pub totals: &'a [GroupTotals],
    pub points: &'a Dataset,
    pub projection: &'a Projection,
}

impl GroupTable<'_> {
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
            let (group, totals) = (&groups.list[index], &self.totals[index]);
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
