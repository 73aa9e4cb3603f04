use crate::diagram::Grouping;
use crate::job::Job;
use crate::points::Pattern;
use crate::testing::diagram;
use crate::testing::inputs::unweighted;
use crate::{Bounds, Settings};

#[test]
fn five_blobs_give_five_groups_and_a_higher_overlap_gives_more() {
    let points = unweighted(Pattern::Blobs.points(500, 1));
    let diagram = diagram(&points, Settings { min_weight: Some(30.0), ..Settings::default() });
    let group = |overlap| {
        let grouping = Grouping { view: Bounds::new([0.0; 2], [1.0; 2]), overlap };
        diagram.groups(grouping, &Job::default()).unwrap()
    };
    let found = group(Grouping::DEFAULT_OVERLAP);
    assert!(found.clusters.len() > 500);
    assert_eq!(found.groups.len(), 5);
    assert!((found.groups.iter().map(|group| group.territory).sum::<f64>() - 1.0).abs() < 1e-9);
    for group in &found.groups {
        let rows = diagram.box_tree().unwrap().trees.rows_of(&group.sites);
        let from_one_blob =
            (0..5).map(|blob| rows.iter().filter(|&row| row % 5 == blob).count()).max();
        assert!(from_one_blob.unwrap() >= 95 && rows.len() <= 105, "{rows:?}");
    }
    assert!(group(0.99).groups.len() > 5);
}
