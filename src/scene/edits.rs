//! Changes to the points. Each checks first, so a refused one changes nothing.

use super::Dataset;
use crate::Error;
use crate::geometry::Point;
use crate::points::check_point;
use std::sync::Arc;

impl Dataset {
    pub fn append(&mut self, more: &Self) -> Result<(), Error> {
        let (old, added) = (self.len(), 0..more.len());
        added
            .into_iter()
            .try_for_each(|row| check_point(old + row, more.xy[row], more.weight(row)))?;
        self.extend(more);
        Ok(())
    }

    /// Appends points that are known to be valid.
    pub fn extend(&mut self, more: &Self) {
        let (old, added) = (self.len(), 0..more.len());
        if self.weights.is_some() || more.weights.is_some() {
            self.weights
                .get_or_insert_with(|| vec![1.0; old])
                .extend(added.clone().map(|row| more.weight(row)));
        }
        if self.labels.is_some() || more.labels.is_some() {
            let labels = self.labels.get_or_insert_with(|| Arc::new(vec![String::new(); old]));
            Arc::make_mut(labels)
                .extend(added.map(|row| more.label(row).unwrap_or_default().to_owned()));
        }
        if let Some(categories) = &mut self.categories {
            Arc::make_mut(categories).of_point.resize(old + more.len(), crate::groups::NO_GROUP);
        }
        self.xy.extend(&more.xy);
    }

    pub fn relocate(&mut self, moves: &[(usize, Point<2>)]) -> Result<(), Error> {
        moves.iter().try_for_each(|&(row, position)| check_point(row, position, 1.0))?;
        moves.iter().for_each(|&(row, position)| self.xy[row] = position);
        Ok(())
    }

    pub fn set_weight(&mut self, rows: &[usize], weight: f64) -> Result<(), Error> {
        rows.iter().try_for_each(|&row| check_point(row, self.xy[row], weight))?;
        let weights = self.weights.get_or_insert_with(|| vec![1.0; self.xy.len()]);
        rows.iter().for_each(|&row| weights[row] = weight);
        Ok(())
    }

    /// `rows` are in increasing order.
    pub fn remove(&mut self, rows: &[usize]) {
        fn remove_from<T>(column: &mut Vec<T>, rows: &[usize]) {
            let mut row = 0;
            column.retain(|_| {
                row += 1;
                rows.binary_search(&(row - 1)).is_err()
            });
        }
        remove_from(&mut self.xy, rows);
        if let Some(source) = &mut self.source {
            let deleted = Arc::make_mut(&mut source.deleted);
            deleted.extend(rows.iter().filter_map(|&row| source.rows.get(row)));
            deleted.sort_unstable();
            remove_from(Arc::make_mut(&mut source.rows), rows);
        }
        if let Some(categories) = &mut self.categories {
            remove_from(&mut Arc::make_mut(categories).of_point, rows);
        }
        if let Some(weights) = &mut self.weights {
            remove_from(weights, rows);
        }
        if let Some(labels) = &mut self.labels {
            remove_from(Arc::make_mut(labels), rows);
        }
    }
}
