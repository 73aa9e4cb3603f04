//! The groups of a view, as a table and as a label for each point.

use super::{Number, centroid, csv_text, write_members};
use crate::Diagram;
use crate::diagram::Groups;
use crate::scene::{Dataset, Projection};
use std::io::{self, Write};

/// Groups are numbered from 1, the most influential first.
pub(crate) fn group_table(
    diagram: &Diagram,
    groups: &Groups,
    points: &Dataset,
    projection: &Projection,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "group,size,weight,centroid_x,centroid_y,territory,influence,clusters,members")?;
    let Some(sites) = diagram.sites() else { return Ok(()) };
    for (group, number) in groups.groups.iter().zip(1..) {
        let (rows, leader) = (sites.rows_of(&group.sites), &groups.clusters[group.clusters[0]]);
        let [x, y] = centroid(points, projection, &rows);
        let influence = leader.cell.cluster.influence.value();
        let influence =
            if influence.is_finite() { Number(influence).to_string() } else { String::new() };
        let (weight, territory) = (Number(group.weight), Number(group.territory));
        write!(
            out,
            "{number},{},{weight},{x},{y},{territory},{influence},{},",
            rows.len(),
            group.clusters.len()
        )?;
        write_members(out, &rows)?;
    }
    Ok(())
}

/// One row a point, in the order of `civd points`. Group 0 is for a point in no group.
pub(crate) fn point_labels(
    diagram: &Diagram,
    groups: &Groups,
    points: &Dataset,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut numbers = vec![0; points.len()];
    if let Some(sites) = diagram.sites() {
        for (group, number) in groups.groups.iter().zip(1..) {
            sites.rows_of(&group.sites).into_iter().for_each(|row| numbers[row] = number);
        }
    }
    writeln!(out, "point,x,y,weight,group,label")?;
    for (row, &[x, y]) in points.xy.iter().enumerate() {
        let [x, y, weight] = [x, y, points.weight(row)].map(Number);
        writeln!(
            out,
            "{row},{x},{y},{weight},{},{}",
            numbers[row],
            csv_text(points.label(row).unwrap_or(""))
        )?;
    }
    Ok(())
}
