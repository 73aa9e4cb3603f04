use crate::diagram::{ClusterCensus, OverlapRule};
use crate::job::Job;
use crate::points::Pattern;
use crate::testing::diagram;
use crate::testing::inputs::unweighted;
use crate::{Bounds, Settings};

#[test]
fn five_blobs_give_five_groups_and_a_higher_overlap_gives_more() {
    let (points, job) = (unweighted(Pattern::Blobs.points(500, 1)), Job::default());
    let diagram = &diagram(&points, Settings { min_weight: Some(30.0), ..Settings::default() });
    let census =
        ClusterCensus::new(diagram, Bounds::new([0.0; 2], [1.0; 2]), job.step(0.0)).unwrap();
    let group = |overlap| {
        OverlapRule { diagram, sites: diagram.sites().unwrap(), overlap }
            .apply(&census, job.step(0.0))
            .unwrap()
    };
    let (found, owners) = group(0.3);
    assert!(census.clusters.len() > 500);
    assert_eq!(found.list.len(), 5);
    assert!(
        (census.totals(&owners, 5, |_| 1.0).iter().map(|group| group.territory).sum::<f64>() - 1.0)
            .abs()
            < 1e-9
    );
    for rows in found.rows() {
        let from_one_blob =
            (0..5).map(|blob| rows.iter().filter(|&row| row % 5 == blob).count()).max();
        assert!(from_one_blob.unwrap() >= 95 && rows.len() <= 105, "{rows:?}");
    }
    assert!(group(0.99).0.list.len() > 5);
}
