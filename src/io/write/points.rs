//! The points, alone or with each one's group and what it takes to join it back to the user's table.

use super::fields::{Number, csv_text};
use crate::scene::{Dataset, Scene};
use std::collections::HashSet;
use std::io::{self, Write};

const OWN_COLUMNS: [&str; 7] = ["point", "x", "y", "weight", "group", "label", "row"];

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

/// One row a point, in the order of `civd points`. `groups` has each point's group, or 0 for none.
pub(crate) fn point_labels(groups: &[u32], scene: &Scene, out: &mut dyn Write) -> io::Result<()> {
    let (points, edits) = (&scene.points, scene.edits.as_ref().filter(|it| it.note().is_some()));
    let source = points.source.as_ref();
    let others = source.map_or(Vec::new(), |source| source.other_columns());
    let titles = source.map_or(Vec::new(), |source| source.table.titles());
    write!(out, "{}", OWN_COLUMNS.join(","))?;
    for title in distinct_titles(others.iter().map(|&column| &titles[column])) {
        write!(out, ",{}", csv_text(&title))?;
    }
    writeln!(out, "{}", if edits.is_some() { ",edited_by_hand" } else { "" })?;
    for (point, (&[x, y], group)) in points.xy.iter().zip(groups).enumerate() {
        let [x, y, weight] = [x, y, points.weight(point)].map(Number);
        let label = csv_text(points.label(point).unwrap_or(""));
        write!(out, "{point},{x},{y},{weight},{group},{label},")?;
        match source.map(|source| (&source.table, source.row_of(point))) {
            Some((table, Some(row))) => {
                write!(out, "{}", table.row_number(row))?;
                let cells = table.cells(row);
                others
                    .iter()
                    .try_for_each(|&column| write!(out, ",{}", csv_text(cells[column])))?;
            }
            // A point that was added by hand is in no row.
            Some((_, None)) => write!(out, "{}", ",".repeat(others.len()))?,
            // A scene's points are its records.
            None => write!(out, "{}", point + 1)?,
        }
        edits.map_or(Ok(()), |edits| write!(out, ",{}", edits.of_point(point)))?;
        writeln!(out)?;
    }
    Ok(())
}

/// A second column called `group` would hide ours from a script, so it becomes `input_group`.
fn distinct_titles<'a>(titles: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut taken: HashSet<String> = OWN_COLUMNS.map(String::from).into();
    let distinct = |title: &String| {
        let numbered = (2..).map(|number| format!("input_{title}_{number}"));
        let mut names = [title.clone(), format!("input_{title}")].into_iter().chain(numbered);
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    titles.map(distinct).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::read::{self, Columns};
    use std::sync::Arc;

    fn labels_of(points: &Dataset) -> Vec<String> {
        let mut out = Vec::new();
        point_labels(&[2, 0, 1], &Scene::of(points.clone()), &mut out).unwrap();
        String::from_utf8(out).unwrap().lines().map(String::from).collect()
    }

    #[test]
    fn each_point_keeps_its_row_and_its_other_columns_through_skips_and_edits() {
        let text = "Survey\nid;name;x;y;Group;=note\n007;a;1;2;-1,5;=1+1\n008;b;;2;3;\n\
                    009;c;3;4;-2;\"say \"\"hi\"\"\"\n010;d;5;6;0;\n";
        let table = Arc::new(read::from_text("sample", text).unwrap());
        let loaded = table.points(&Columns::default(), &Default::default()).unwrap();
        let (mut points, _) = loaded.into_dataset_from(table);
        let header = "point,x,y,weight,group,label,row,id,input_Group,\"'=note\"";
        let first = "0,1,2,1,2,a,3,007,\"-1,5\",\"'=1+1\"";
        let second = "1,3,4,1,0,c,5,009,-2,\"say \"\"hi\"\"\"";
        assert_eq!(labels_of(&points), [header, first, second, "2,5,6,1,1,d,6,010,0,"]);

        points.remove(&[1]);
        points.append(&Dataset::plain(vec![[7.0, 8.0]])).unwrap();
        assert_eq!(labels_of(&points)[2..], ["1,5,6,1,0,d,6,010,0,", "2,7,8,1,1,,,,,"]);
    }

    #[test]
    fn the_points_of_a_scene_are_counted_from_one() {
        let labels = labels_of(&Dataset::plain(vec![[1.0, 2.0]]));
        assert_eq!(labels, ["point,x,y,weight,group,label,row", "0,1,2,1,2,,1"]);
    }
}
