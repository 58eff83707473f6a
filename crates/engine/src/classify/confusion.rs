//! A confusion matrix, of which only the cells above zero are kept.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize, Serializer};

/// Counts by true class and predicted class.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(from = "Vec<Cell>", into = "Vec<Cell>")]
pub struct Confusion(BTreeMap<(usize, usize), usize>);

/// True class, predicted class and count.
type Cell = (usize, usize, usize);

impl From<Vec<Cell>> for Confusion {
    fn from(cells: Vec<Cell>) -> Self {
        let cells = cells.into_iter().filter(|&(.., count)| count > 0);
        Self(cells.map(|(truth, predicted, count)| ((truth, predicted), count)).collect())
    }
}

impl From<Confusion> for Vec<Cell> {
    fn from(confusion: Confusion) -> Self {
        confusion.cells().collect()
    }
}

impl Confusion {
    pub fn add(&mut self, truth: usize, predicted: usize) {
        *self.0.entry((truth, predicted)).or_default() += 1;
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.0.iter().map(|(&(truth, predicted), &count)| (truth, predicted, count))
    }

    /// The counts for one true class, zeros included.
    pub fn row(&self, truth: usize, classes: usize) -> Vec<usize> {
        let mut row = vec![0; classes];
        for (&(_, predicted), &count) in self.0.range((truth, 0)..(truth, classes)) {
            row[predicted] = count;
        }
        row
    }

    /// Serializes as an array of rows, which are made one at a time.
    pub fn dense(&self, classes: usize) -> impl Serialize {
        struct Dense<'a>(&'a Confusion, usize);

        impl Serialize for Dense<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_seq((0..self.1).map(|truth| self.0.row(truth, self.1)))
            }
        }
        Dense(self, classes)
    }

    /// The largest cells off the diagonal, largest first.
    pub fn commonest_mistakes(&self, top: usize) -> Vec<Cell> {
        let mut mistakes: Vec<_> =
            self.cells().filter(|(truth, predicted, _)| truth != predicted).collect();
        mistakes.sort_by_key(|&(.., count)| std::cmp::Reverse(count));
        mistakes.truncate(top);
        mistakes
    }
}
