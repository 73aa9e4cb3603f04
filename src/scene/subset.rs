//! Some of a set of points, such as those that pass a filter.

use super::{Categories, Dataset, SourceRows};
use std::sync::Arc;

/// Where the points of a [`Dataset`] are among a larger one.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Subset {
    /// It is no subset itself.
    pub whole: Arc<Dataset>,
    /// In increasing order.
    pub indices: Arc<Vec<u32>>,
}

impl Dataset {
    /// These points with those that are left out of them.
    pub fn whole(self: &Arc<Self>) -> &Arc<Self> {
        self.subset.as_ref().map_or(self, |subset| &subset.whole)
    }

    pub fn index_in_whole(&self, point: usize) -> usize {
        self.subset.as_ref().map_or(point, |subset| subset.indices[point] as usize)
    }

    /// Whether each of these points has the same number among `later`, as far as a filter goes.
    pub fn is_numbered_as(&self, later: &Self) -> bool {
        match (&self.subset, &later.subset) {
            (None, None) => true,
            (Some(own), Some(later)) => {
                Arc::ptr_eq(&own.indices, &later.indices) || later.indices.starts_with(&own.indices)
            }
            _ => false,
        }
    }

    /// The points with these indices, which are in increasing order.
    pub fn only(self: &Arc<Self>, kept: &[usize]) -> Arc<Self> {
        fn picked<T: Clone>(column: &[T], kept: &[usize]) -> Vec<T> {
            kept.iter().filter_map(|&point| column.get(point).cloned()).collect()
        }
        if kept.len() == self.len() {
            return self.clone();
        }
        let categories = self.categories.as_ref().map(|own| Categories {
            column: own.column.clone(),
            names: own.names.clone(),
            of_point: picked(&own.of_point, kept),
        });
        let with_rows = |source: &SourceRows| SourceRows {
            rows: Arc::new(picked(&source.rows, kept)),
            ..source.clone()
        };
        let indices = Arc::new(kept.iter().map(|&it| self.index_in_whole(it) as u32).collect());
        Arc::new(Self {
            xy: picked(&self.xy, kept),
            z: self.z.as_ref().map(|z| picked(z, kept)),
            weights: self.weights.as_ref().map(|weights| picked(weights, kept)),
            labels: self.labels.as_ref().map(|labels| Arc::new(picked(labels, kept))),
            categories: categories.map(Arc::new),
            axis_names: self.axis_names.clone(),
            crs: self.crs.clone(),
            source: self.source.as_ref().map(with_rows),
            subset: Some(Subset { whole: self.whole().clone(), indices }),
            ..**self
        })
    }

    /// Such as "12 points", or "1,987 of 37,511 points".
    pub fn count_label(&self) -> String {
        use crate::format::{counted, grouped};
        match &self.subset {
            None => counted(self.len(), "point"),
            Some(Subset { whole, .. }) => {
                format!("{} of {}", grouped(self.len() as u64), counted(whole.len(), "point"))
            }
        }
    }
}
