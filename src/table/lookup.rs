//! Finds the column that the user names.

use super::problem::{Problem, Result, listed, quoted};
use super::rows::Table;

impl Table {
    /// A column by its exact name, else by its name in any letter case, else by its number.
    pub fn find_column(&self, asked: &str) -> Result<usize> {
        let asked = asked.trim();
        let columns = 0..self.headers.len();
        let spellings: [fn(&str) -> String; 2] = [str::to_owned, str::to_lowercase];
        for spell in spellings {
            let mut found = columns.clone().filter(|&at| spell(&self.title(at)) == spell(asked));
            match (found.next(), found.next()) {
                (Some(first), Some(second)) => {
                    return Err(self.ambiguous_columns(first, second, "the option"));
                }
                (Some(only), None) => return Ok(only),
                _ => {}
            }
        }
        let number = asked.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        number.filter(|column| columns.contains(column)).ok_or_else(|| {
            Problem::invalid(format!(
                "has no column {}; give a number from 1 to {}, or one of {}",
                quoted(asked),
                columns.len(),
                listed(&self.titles())
            ))
        })
    }

    pub fn ambiguous_columns(&self, first: usize, second: usize, option: &str) -> Problem {
        Problem::invalid(format!(
            "either {} or {} could be meant; give {option} the number of one",
            self.describe(first),
            self.describe(second)
        ))
    }
}
