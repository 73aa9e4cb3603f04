//! The public calls, used as another crate would use them.

use crate::testing::inputs::{uniform, unweighted, varied};
use crate::testing::models::Pair;
use crate::testing::{certified, diagram, paper, paper_at_beta};
use crate::*;
use std::ops::ControlFlow::{Break, Continue};

fn read(name: &str, text: &str, options: &ReadOptions) -> Result<PointFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    PointFile::read(folder.path().join(name), options, &Job::new())
}

fn two_patches() -> Diagram {
    let patch = |x: f64| (0..25).map(move |i| [x + f64::from(i % 5), f64::from(i / 5)]);
    diagram(&unweighted(patch(0.0).chain(patch(40.0))), Settings::default())
}

#[test]
fn a_map_is_scaled_and_comes_back() {
    let text = "lon,lat,weight\n179.5,60,2\n-179.5,60.2,3\n";
    let file = read("a.csv", text, &ReadOptions::default()).unwrap();
    assert_eq!(file.points().unwrap(), [([179.5, 60.0], 2.0), ([-179.5, 60.2], 3.0)]);
    let [west, east] = [[179.5, 60.0], [-179.5, 60.0]].map(|at| file.scaled(at));
    assert!((east[0] - west[0] - 0.5).abs() < 0.01, "{west:?}, {east:?}");
    assert!((file.unscaled(east)[0] + 179.5).abs() < 1e-9);
    assert!(matches!(file.point_set::<3>(), Err(Error::Invalid(_))));
}

#[test]
fn a_bad_file_is_named_and_a_cancelled_read_is_no_fault_of_the_file() {
    let options = ReadOptions { x: Some("east".into()), ..ReadOptions::default() };
    let error = read("a.csv", "x,y\n1,2\n", &options).unwrap_err();
    assert!(matches!(&error, Error::File(text) if text.contains("a.csv") && text.contains("east")));
    let job = Job::new();
    job.cancel();
    assert_eq!(PointFile::read("none.csv", &options, &job).err(), Some(Error::Cancelled));
}

#[test]
fn groups_and_files_are_refused_with_a_diagram_of_other_points() {
    let (own, other, job) =
        (two_patches(), diagram(&uniform(5, 1), Settings::default()), Job::new());
    let groups = own.groups(Some(2), &job).unwrap();
    assert_eq!((groups.labels().len(), groups.name(7), job.progress()), (50, None, 1.0));
    assert!(other.group_at(&groups, [0.0; 2]).is_err());
    let nearest = own.with_settings(certified(Model::Nearest, 0.1)).unwrap();
    assert_eq!(nearest.group_at(&groups, [45.0, 0.0]), Ok(groups.labels()[49]));
    for count in [0, 51] {
        assert!(matches!(own.groups(Some(count), &job), Err(Error::Invalid(_))));
    }
    let file = read("a.csv", "x,y\n1,2\n3,4\n", &ReadOptions::default()).unwrap();
    assert!(file.groups(&own, &job).is_err() && Figure::of_file(&file, &own).is_err());
}

#[test]
fn every_call_works_with_no_points_or_one() {
    for count in [0, 1] {
        let (diagram, job) = (diagram(&uniform::<2>(count, 1), Settings::default()), &Job::new());
        let groups = diagram.groups(None, job).unwrap();
        assert_eq!((groups.count(), groups.labels().len()), (count, count));
        assert_eq!(diagram.group_at(&groups, [3.0; 2]), Ok((count == 1).then_some(0)));
        assert_eq!(diagram.best_cluster([3.0; 2]).unwrap().members().len(), count);
        assert_eq!(diagram.distance_root().map_or(0, |root| root.members().len()), count);
        assert_eq!(cells_of(&diagram, Bounds::new([-9.0; 2], [9.0; 2])).len(), count);
        diagram.visit_boxes(job, |_| panic!("there are no boxes")).unwrap();
        assert_eq!(Figure::new(&diagram).pixels(9, 7).image(job).unwrap().size(), [9, 7]);
    }
}

fn cells_of(diagram: &Diagram, view: Bounds) -> Vec<Cell> {
    let mut cells = Vec::new();
    let keep = |cell: &Cell| {
        cells.push(*cell);
        Continue(())
    };
    diagram.visit_cells(view, &Job::new(), keep).unwrap();
    cells
}

#[test]
fn the_cells_of_a_view_are_those_of_the_whole_walk_that_overlap_it() {
    let points = unweighted([[0.0, 0.0], [1e-4, 0.0], [1.0, 0.3]]);
    for settings in [certified(Model::Falloff, 0.2), paper_at_beta(Model::Density, 0.45)] {
        let (diagram, mut all) = (diagram(&points, settings), Vec::new());
        diagram.for_each_cell(|cell| all.push(*cell)).unwrap();
        for half_side in [1e-5, 0.3, 1e3, f64::INFINITY] {
            let view = Bounds::around([0.0; 2], half_side);
            let overlaps = |cell: &&Cell| {
                let whole = cell.bounds().unwrap_or(view);
                whole.without(cell.hole().as_ref()).iter().any(|part| part.overlap(&view).is_some())
            };
            assert!(cells_of(&diagram, view).iter().eq(all.iter().filter(overlaps)), "{half_side}");
        }
    }
}

#[test]
fn a_walk_too_long_to_finish_can_be_left_or_cancelled() {
    let (diagram, job) = (diagram(&uniform::<2>(300, 1), paper(Model::Density, 0.01)), Job::new());
    let (view, mut seen) = (Bounds::new([0.0; 2], [1.0; 2]), 0);
    let stop_at_ten = |_: &Cell| {
        seen += 1;
        if seen == 10 { Break(()) } else { Continue(()) }
    };
    assert_eq!((diagram.visit_cells(view, &job, stop_at_ten), seen), (Ok(()), 10));
    let cancel = |_: &Cell| {
        job.cancel();
        Continue(())
    };
    assert_eq!(diagram.visit_cells(view, &job, cancel), Err(Error::Cancelled));
    assert!(diagram.visit_cells(Bounds::at([0.0; 2]), &Job::new(), |_| Break(())).is_err());
}

#[test]
fn the_boxes_hold_every_cell_and_progress_follows_them() {
    let (diagram, job) = (diagram(&varied::<2>(9, 1), Settings::default()), Job::new());
    let (mut cells, mut progress) = (1, 0.0);
    let count = |tree_box: &TreeBox| {
        cells += u64::from(tree_box.cell().is_some());
        assert!(job.progress() >= progress);
        progress = job.progress();
        Next::Descend
    };
    diagram.visit_boxes(&job, count).unwrap();
    assert!(cells == diagram.stats().unwrap().cells && (0.9..1.0).contains(&progress));
}

#[test]
fn a_figure_shows_each_group_in_its_own_colour() {
    let (diagram, view) = (two_patches(), Bounds::new([-10.0, -8.0], [54.0, 12.0]));
    // The first hue is a blue and the second an orange. Within a group, lightness varies too much to tell by.
    let blue_sides = |count| {
        let figure = Figure::new(&diagram).groups(count).view(view).pixels(64, 20);
        let image = figure.image(&Job::new()).unwrap();
        [0..20, 44..64].map(|columns| {
            let side = image
                .rgba()
                .chunks(4 * 64)
                .flat_map(|row| row[4 * columns.start..4 * columns.end].chunks(4));
            let blueness: i32 = side.map(|pixel| i32::from(pixel[2]) - i32::from(pixel[0])).sum();
            assert!(blueness.abs() > 10 * 20 * 20, "{count} groups: {columns:?} are grey");
            blueness > 0
        })
    };
    assert_eq!([1, 2].map(blue_sides).map(|[left, right]| left == right), [true, false]);
}

#[test]
fn a_figure_of_a_custom_model_names_it() {
    let points = PointSet::weighted(uniform::<2>(5, 1)).unwrap();
    let diagram = Diagram::of_model(points, Pair, Settings::default(), &Job::new()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let (figure, path) =
        (Figure::new(&diagram).pixels(400, 150).caption(true), folder.path().join("a.svg"));
    assert_eq!(figure.save(&path, &Job::new()), Ok(Vec::new()));
    assert!(std::fs::read_to_string(path).unwrap().contains("Pair model"));
}

#[test]
fn a_figure_that_cannot_be_had_writes_nothing() {
    let (diagram, folder, job) = (two_patches(), tempfile::tempdir().unwrap(), Job::new());
    let (figure, path) = (Figure::new(&diagram).pixels(20, 20), folder.path().join("a.png"));
    for bad in [
        figure.clone().pixels(0, 9),
        figure.clone().pixels(u32::MAX, u32::MAX),
        figure.clone().millimetres(f64::NAN, 9.0),
        figure.clone().dpi(0.0),
        figure.clone().pin([f64::NAN, 0.0]),
        figure.clone().groups(0),
        figure.clone().view(Bounds::at([0.0; 2])),
        figure.clone().view(Bounds::new([0.0; 2], [f64::INFINITY; 2])),
    ] {
        assert!(matches!(bad.save(&path, &job), Err(Error::Invalid(_))));
    }
    assert!(matches!(figure.save(path.with_extension("gif"), &job), Err(Error::Invalid(_))));
    assert!(matches!(figure.save(path.join("b.png"), &job), Err(Error::File(_))));
    job.cancel();
    assert_eq!(figure.save(&path, &job), Err(Error::Cancelled));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
