//! The points, alone or with each one's group and what it takes to join it back to the user's table.

use super::fields::{Number, csv_text, distinct_titles};
use crate::diagram::Groups;
use crate::scene::{Dataset, Scene, SourceRows};
use std::io::{self, Write};

const OWN_COLUMNS: [&str; 8] = ["point", "x", "y", "weight", "group", "label", "row", "group_name"];

pub(crate) fn points_csv(points: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "x,y,{}weight", if points.z.is_some() { "z," } else { "" })?;
    for (row, &[x, y]) in points.xy.iter().enumerate() {
        write!(out, "{},{},", Number(x), Number(y))?;
        if let Some(z) = &points.z {
            write!(out, "{},", Number(z[row]))?;
        }
        writeln!(out, "{}", Number(points.weight(row)))?;
    }
    Ok(())
}

/// One row a point, in the order of `civd points`. `groups` is `None` if there are no points.
pub(crate) fn point_labels<const D: usize>(
    groups: Option<&Groups<D>>,
    scene: &Scene,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (points, edits) = (&scene.points, scene.edits.as_ref().filter(|it| it.note().is_some()));
    let (source, others) = (points.source.as_ref(), OtherColumns::of(points));
    write!(out, "{}", OWN_COLUMNS[..7].join(","))?;
    others.write_titles(&OWN_COLUMNS, ',', out)?;
    writeln!(out, "{},group_name", if edits.is_some() { ",edited_by_hand" } else { "" })?;
    let Some(groups) = groups else { return Ok(()) };
    for (point, (&[x, y], group)) in points.xy.iter().zip(groups.numbers()).enumerate() {
        let [x, y, weight] = [x, y, points.weight(point)].map(Number);
        let label = csv_text(points.label(point).unwrap_or(""));
        write!(out, "{point},{x},{y},{weight},{group},{label},")?;
        match source.map(|source| (&source.table, source.row_of(point))) {
            Some((table, Some(row))) => write!(out, "{}", table.row_number(row))?,
            // A point that was added by hand is in no row.
            Some((_, None)) => {}
            // With no table, a scene's points are its records.
            None => write!(out, "{}", points.index_in_whole(point) + 1)?,
        }
        others.write_cells(point, ',', out)?;
        if let Some(edits) = edits {
            write!(out, ",{}", edits.of_point(points.index_in_whole(point)))?;
        }
        let name = (group as usize).checked_sub(1).and_then(|group| groups.name(group));
        writeln!(out, ",{}", csv_text(name.unwrap_or("")))?;
    }
    Ok(())
}

/// Some points with their labels and columns, as rows that a spreadsheet, or Paste, takes.
pub(crate) fn copied_points(
    points: &Dataset,
    chosen: &[usize],
    out: &mut dyn Write,
) -> io::Result<()> {
    let others = OtherColumns::of(points);
    write!(out, "x\ty\tweight{}", if points.labels.is_some() { "\tlabel" } else { "" })?;
    others.write_titles(&["x", "y", "weight", "label"], '\t', out)?;
    for &point in chosen {
        let [x, y] = points.xy[point].map(Number);
        write!(out, "\n{x}\t{y}\t{}", Number(points.weight(point)))?;
        if let Some(labels) = &points.labels {
            write!(out, "\t{}", csv_text(&labels[point]))?;
        }
        others.write_cells(point, '\t', out)?;
    }
    writeln!(out)
}

/// The columns of the user's table that the points do not hold themselves.
struct OtherColumns<'a>(Option<(&'a SourceRows, Vec<usize>)>);

impl<'a> OtherColumns<'a> {
    fn of(points: &'a Dataset) -> Self {
        Self(points.source.as_ref().map(|source| (source, source.other_columns())))
    }

    fn write_titles(&self, taken: &[&str], separator: char, out: &mut dyn Write) -> io::Result<()> {
        let Some((source, columns)) = &self.0 else { return Ok(()) };
        let titles = Vec::from_iter(columns.iter().map(|&column| source.table.title(column)));
        (distinct_titles(&titles, taken).iter())
            .try_for_each(|it| write!(out, "{separator}{}", csv_text(it)))
    }

    fn write_cells(&self, point: usize, separator: char, out: &mut dyn Write) -> io::Result<()> {
        let Some((source, columns)) = &self.0 else { return Ok(()) };
        let cells = source.row_of(point).map_or_else(Vec::new, |row| source.table.cells(row));
        let cell = |column: &usize| csv_text(cells.get(*column).unwrap_or(&""));
        columns.iter().try_for_each(|column| write!(out, "{separator}{}", cell(column)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::read::{self, Columns};
    use std::sync::Arc;

    fn labels_of(points: &Dataset) -> Vec<String> {
        let mut out = Vec::new();
        let sites = crate::diagram::Sites::<2>::new(
            points.point_set(&crate::scene::Projection::IDENTITY).unwrap(),
        );
        let (names, of_point) =
            (["oak", "ash"].map(String::from), &[0, u32::MAX, 1][..points.len()]);
        let groups = Groups::given(sites.unwrap(), &names, of_point, |_| 1.0);
        point_labels(Some(&groups), &Scene::of(points.clone()), &mut out).unwrap();
        String::from_utf8(out).unwrap().lines().map(String::from).collect()
    }

    #[test]
    fn each_point_keeps_its_row_and_its_other_columns_through_skips_and_edits() {
        let text = "Survey\nid;name;x;y;Group;=note\n007;a;1;2;-1,5;=1+1\n008;b;;2;3;\n\
                    009;c;3;4;-2;\"say \"\"hi\"\"\"\n010;d;5;6;0;\n";
        let table = Arc::new(read::from_text("sample", text).unwrap());
        let loaded = table.points(&Columns::default(), &Default::default()).unwrap();
        let (mut points, _) = loaded.into_dataset_from(table);
        let header = "point,x,y,weight,group,label,row,id,input_Group,\"'=note\",group_name";
        let first = "0,1,2,1,2,a,3,007,\"-1,5\",\"'=1+1\",oak";
        let second = "1,3,4,1,0,c,5,009,-2,\"say \"\"hi\"\"\",";
        assert_eq!(labels_of(&points), [header, first, second, "2,5,6,1,1,d,6,010,0,,ash"]);

        points.remove(&[1]);
        points.append(&Dataset::plain(vec![[7.0, 8.0]])).unwrap();
        assert_eq!(labels_of(&points)[2..], ["1,5,6,1,0,d,6,010,0,,", "2,7,8,1,1,,,,,,ash"]);
    }

    #[test]
    fn the_points_of_a_scene_are_counted_from_one() {
        let labels = labels_of(&Dataset::plain(vec![[1.0, 2.0]]));
        assert_eq!(labels, ["point,x,y,weight,group,label,row,group_name", "0,1,2,1,1,,1,oak"]);
    }
}
