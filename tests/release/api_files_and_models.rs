//! The public items that came with scenes of version 2: files, groups, figures, the trees and a
//! model of one's own.

use civd::{
    BestCluster, Bounds, Cell, CustomModel, Diagram, DistanceNode, Error, Figure, Groups, Image,
    Job, Layer, Member, Model, Next, PointFile, PointSet, Property, ReadOptions, Settings, Stats,
    TreeBox, Violation, check_model,
};
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::ControlFlow;
use std::path::PathBuf;

/// Fails to compile if one of the types lacks one of the traits.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

implements!(
    BestCluster, Diagram<4>, DistanceNode<'static>, Figure<'static>, Groups, Groups<3>, Image, Job,
    Layer, Member, Next, PointFile, Property, ReadOptions, TreeBox, Violation
    => Debug + Send + Sync + Unpin
);
implements!(BestCluster, Image, ReadOptions, Violation => Clone + PartialEq);
implements!(Figure<'static>, PointFile => Clone);
implements!(DistanceNode<'static>, Layer, Member, Next, Property, TreeBox => Copy);
implements!(Next, Property => Eq + Hash);
implements!(Layer, ReadOptions => Eq + Default);
implements!(Layer => serde::Serialize + serde::de::DeserializeOwned);
implements!(Member => PartialEq);
implements!(Job => Default);
implements!(Violation => std::error::Error);

/// Fails to compile if a signature changes, even in a way that most calls would not notice.
#[allow(clippy::type_complexity, clippy::extra_unused_lifetimes)]
const fn signatures<'a, const D: usize>() {
    type Made<T> = Result<T, Error>;
    let _: fn(PointSet<D>, Settings, &Job) -> Made<Diagram<D>> = Diagram::build;
    let _: fn(PointSet<D>, Closest, Settings, &Job) -> Made<Diagram<D>> = Diagram::of_model;
    let _: [fn(&Diagram<D>) -> Option<f64>; 2] = [Diagram::beta, Diagram::proved_epsilon];
    let _: fn(&Diagram<D>, u64, &Job) -> Made<Stats> = Diagram::stats_within;
    let _: fn(&Diagram<D>, [f64; D]) -> Made<BestCluster> = Diagram::best_cluster;
    let _: fn(&Diagram<D>, Bounds<D>, &Job, fn(&Cell<D>) -> ControlFlow<()>) -> Made<()> =
        Diagram::visit_cells;
    let _: fn(&Diagram<D>, &Job, fn(&TreeBox<D>) -> Next) -> Made<()> = Diagram::visit_boxes;
    let _: fn(&'a Diagram<D>) -> Option<DistanceNode<'a, D>> = Diagram::distance_root;
    let _: fn(&Diagram<D>, Option<usize>, &Job) -> Made<Groups<D>> = Diagram::groups;
    let _: fn(&Diagram<D>, &Groups<D>, [f64; D]) -> Made<Option<usize>> = Diagram::group_at;

    let _: fn(&BestCluster) -> &[usize] = BestCluster::members;
    let _: fn(&BestCluster) -> f64 = BestCluster::influence;
    let _: fn(&TreeBox<D>) -> Bounds<D> = TreeBox::bounds;
    let _: fn(&TreeBox<D>) -> usize = TreeBox::depth;
    let _: fn(&TreeBox<D>) -> Option<&Cell<D>> = TreeBox::cell;
    let _: fn(&DistanceNode<'a, D>) -> Option<[DistanceNode<'a, D>; 2]> = DistanceNode::children;
    let _: fn(&DistanceNode<'a, D>) -> f64 = DistanceNode::edge_length;
    let _: fn(&DistanceNode<'a, D>) -> Vec<usize> = DistanceNode::members;
    let _: fn(&DistanceNode<'a, D>) -> u64 = DistanceNode::cluster_id;

    let _: fn(&Groups<D>) -> usize = Groups::count;
    let _: fn(&Groups<D>) -> Vec<Option<usize>> = Groups::labels;
    let _: fn(&Groups<D>, usize) -> Option<&str> = Groups::name;

    let _: fn([f64; D], f64) -> Member<D> = Member::new;
    let _: fn(&Member<D>) -> [f64; D] = Member::offset;
    let _: [fn(&Member<D>) -> f64; 2] = [Member::weight, Member::distance];
    let _: fn(&Closest) -> Result<(), Violation<D>> = check_model;
    let _: fn(&Violation<D>) -> Property = Violation::property;
    let _: [fn(&Violation<D>) -> &[Member<D>]; 2] = [Violation::points, Violation::changed_points];

    let _: fn() -> Job = Job::new;
    let _: fn(&Job) = Job::cancel;
    let _: fn(&Job) -> f64 = Job::progress;

    let _: fn(PathBuf, &ReadOptions, &Job) -> Made<PointFile> = PointFile::read;
    let _: fn(&PointFile) -> &[String] = PointFile::notices;
    let _: fn(&PointFile) -> usize = PointFile::dimensions;
    let _: fn(&PointFile) -> Settings = PointFile::settings;
    let _: fn(&PointFile) -> Made<Vec<([f64; D], f64)>> = PointFile::points;
    let _: fn(&PointFile) -> Made<PointSet<D>> = PointFile::point_set;
    let _: [fn(&PointFile, [f64; D]) -> [f64; D]; 2] = [PointFile::scaled, PointFile::unscaled];
    let _: fn(&PointFile, &Diagram<D>, &Job) -> Made<Groups<D>> = PointFile::groups;

    type Step<'a, T> = fn(Figure<'a>, T) -> Figure<'a>;
    let _: fn(&'a Diagram) -> Figure<'a> = Figure::new;
    let _: fn(&PointFile, &'a Diagram) -> Made<Figure<'a>> = Figure::of_file;
    let _: Step<'a, Bounds> = Figure::view;
    let _: fn(Figure<'a>, u32, u32) -> Figure<'a> = Figure::pixels;
    let _: fn(Figure<'a>, f64, f64) -> Figure<'a> = Figure::millimetres;
    let _: Step<'a, f64> = Figure::dpi;
    let _: Step<'a, Layer> = Figure::layer;
    let _: Step<'a, usize> = Figure::groups;
    let _: Step<'a, String> = Figure::title;
    let _: Step<'a, [f64; 2]> = Figure::pin;
    let _: [Step<'a, bool>; 5] =
        [Figure::exact, Figure::axes, Figure::legend, Figure::caption, Figure::transparent];
    let _: fn(&Figure<'a>, &Job) -> Made<Image> = Figure::image;
    let _: fn(&Figure<'a>, PathBuf, &Job) -> Made<Vec<String>> = Figure::save;
    let _: fn(&Image) -> [u32; 2] = Image::size;
    let _: fn(&Image) -> &[u8] = Image::rgba;
}

const _: [(); 2] = [signatures::<2>(), signatures::<3>()];

#[cfg(feature = "gui")]
const _: fn(&Diagram) -> Result<(), Error> = civd::open_window;

const _: ([Model; 2], [Next; 3], [Layer; 8], [Property; 5]) = {
    use {Layer::*, Next::*, Property::*};
    (
        [Model::Falloff, Model::Custom],
        [Descend, Skip, Stop],
        [Groups, Cluster, Type, Influence, Size, Ratio, Depth, Error],
        [Similarity, Locality, Domination, ValidAnswers, BestSubset],
    )
};

/// One over the distance of the farthest member, with only the methods that must be written.
struct Closest;

impl<const D: usize> CustomModel<D> for Closest {
    fn influence(&self, cluster: &[Member<D>]) -> f64 {
        cluster.iter().map(Member::distance).fold(0.0, f64::max).recip()
    }

    fn instability(&self, x: f64) -> f64 {
        1.0 / (1.0 - x) - 1.0
    }

    fn domination_factor(&self, _: f64) -> f64 {
        1.0
    }
}

/// Fails to compile if an optional method changes, or the trait can no longer be an object.
#[allow(clippy::type_complexity)]
const _: fn(&dyn CustomModel) -> (Option<Vec<usize>>, &str) = |it| (it.best_subset(&[]), it.name());

fn three_points() -> PointSet {
    PointSet::new([[0.0, 0.0], [1.0, 0.0], [9.0, 0.0]]).unwrap()
}

#[test]
fn a_model_of_ones_own_gets_a_diagram() {
    let diagram = Diagram::of_model(three_points(), Closest, Settings::default(), &Job::new());
    let diagram = diagram.unwrap();
    assert_eq!(diagram.settings().model, Model::Custom);
    assert_eq!(diagram.members(&diagram.locate([8.0, 0.0]).unwrap()), [2]);
    assert_eq!(diagram.best_cluster([8.5, 0.0]).unwrap().influence(), 2.0);
    assert!(diagram.beta().unwrap() < 0.1 && diagram.proved_epsilon().unwrap() <= 0.1);
}

#[test]
fn falloff_works_in_four_dimensions() {
    let mut settings = Settings::default();
    (settings.model, settings.exponent) = (Model::Falloff, 3.0);
    let diagram = Diagram::new(PointSet::new([[0.0; 4], [9.0; 4]]).unwrap(), settings).unwrap();
    let best = diagram.best_cluster([1.0; 4]).unwrap();
    assert!(best.members() == [0] && (best.influence() - 0.125).abs() < 1e-12);
}

#[test]
fn the_trees_can_be_walked_and_a_job_cancelled() {
    let (diagram, job) = (Diagram::new(three_points(), Settings::default()).unwrap(), Job::new());
    let root = diagram.distance_root().unwrap();
    assert_eq!((root.edge_length(), root.members()), (8.0, vec![0, 1, 2]));
    let mut depths = Vec::new();
    let to_depth_1 = |seen: &TreeBox| {
        depths.push(seen.depth());
        if seen.depth() == 0 { Next::Descend } else { Next::Skip }
    };
    diagram.visit_boxes(&job, to_depth_1).unwrap();
    assert_eq!((depths, job.progress()), (vec![0, 1, 1, 1, 1], 1.0));
    job.cancel();
    assert_eq!(diagram.stats_within(u64::MAX, &job), Err(Error::Cancelled));
}

#[test]
fn a_file_is_read_grouped_and_drawn() {
    let (folder, job) = (tempfile::tempdir().unwrap(), Job::new());
    let path = folder.path().join("trees.csv");
    std::fs::write(&path, "a,b,w,kind\n0,0,2,oak\n1,1,3,oak\n9,9,1,pine\n").unwrap();
    let mut options = ReadOptions::default();
    (options.x, options.y, options.weight) = (Some("b".into()), Some("1".into()), Some("w".into()));
    (options.z, options.table, options.groups_from) = (None, None, Some("kind".into()));
    let file = PointFile::read(&path, &options, &job).unwrap();
    assert_eq!(file.points().unwrap()[1], ([1.0, 1.0], 3.0));
    let diagram = Diagram::new(file.point_set().unwrap(), file.settings()).unwrap();
    let groups = file.groups(&diagram, &job).unwrap();
    assert_eq!(groups.labels(), [Some(0), Some(0), Some(1)]);
    assert_eq!(groups.name(diagram.group_at(&groups, [8.9, 9.0]).unwrap().unwrap()), Some("pine"));

    let figure = Figure::of_file(&file, &diagram).unwrap().title("Trees").pixels(200, 150);
    assert_eq!(figure.image(&job).unwrap().rgba().len(), 200 * 150 * 4);
    assert!(figure.save(folder.path().join("trees.svg"), &job).is_ok());
    assert!(matches!(figure.save(folder.path().join("no/trees.svg"), &job), Err(Error::File(_))));
    assert!(matches!(PointFile::read("missing.csv", &options, &job), Err(Error::File(_))));
    let _: [fn(String) -> Error; 2] = [Error::CustomModel, Error::Window];
}
