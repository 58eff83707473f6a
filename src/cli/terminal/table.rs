//! Aligned columns that fit the terminal.

use console::style;
use unicode_width::UnicodeWidthStr;

use super::text::{fit, printable};

const GAP: &str = "  ";
const NARROWEST: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Align {
    /// Text, which is cut if the table is too wide.
    Left,
    /// Numbers, which are never cut.
    Right,
}

pub struct Table {
    aligns: Vec<Align>,
    /// The header first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<T: AsRef<str>>(columns: impl IntoIterator<Item = (T, Align)>) -> Self {
        let (names, aligns): (Vec<_>, _) = columns.into_iter().unzip();
        let mut table = Self { aligns, rows: Vec::new() };
        table.row(names);
        table
    }

    /// A column of text, and then columns of numbers.
    pub fn of_numbers<T: AsRef<str>>(first: &str, names: impl IntoIterator<Item = T>) -> Self {
        let numbers = names.into_iter().map(|name| (name.as_ref().to_owned(), Align::Right));
        Self::new([(first.to_owned(), Align::Left)].into_iter().chain(numbers))
    }

    pub fn row<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows
            .push(cells.into_iter().map(|cell| printable(cell.as_ref()).into_owned()).collect());
    }

    /// Columns that do not fit in `width` go on below, again beside the first column.
    pub fn render(&self, width: usize) -> String {
        let widths = self.widths(width);
        let mut parts = vec![vec![0]];
        let mut used = widths[0];
        for (column, &needed) in widths.iter().enumerate().skip(1) {
            used += GAP.len() + needed;
            if used > width && column > 1 {
                parts.push(vec![0]);
                used = widths[0] + GAP.len() + needed;
            }
            parts.last_mut().into_iter().for_each(|part| part.push(column));
        }
        parts
            .iter()
            .map(|columns| self.render_columns(columns, &widths))
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn render_columns(&self, columns: &[usize], widths: &[usize]) -> String {
        let line = |row: &Vec<String>| {
            let cells = columns.iter().map(|&column| {
                let cell = fit(&row[column], widths[column]);
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                if self.aligns[column] == Align::Left {
                    format!("{cell}{padding}")
                } else {
                    format!("{padding}{cell}")
                }
            });
            cells.collect::<Vec<_>>().join(GAP).trim_end().to_owned()
        };
        let header = format!("{}\n", style(line(&self.rows[0])).bold());
        self.rows[1..].iter().fold(header, |text, row| text + &line(row) + "\n")
    }

    /// Takes from the widest column that can give, until the table fits or none can.
    fn widths(&self, width: usize) -> Vec<usize> {
        let widest = |column: usize, from: usize| {
            self.rows[from..].iter().map(|row| row[column].width()).max().unwrap_or(0)
        };
        let columns = 0..self.aligns.len();
        let mut widths: Vec<_> =
            columns.clone().map(|column| widest(column, 0).min(width)).collect();
        let least = |column: usize| match self.aligns[column] {
            Align::Left => widest(column, 0).min(width / 5),
            Align::Right => widest(column, 1).max(NARROWEST),
        };
        let least: Vec<_> = columns.clone().map(least).collect();
        while widths.iter().sum::<usize>() + GAP.len() * (widths.len() - 1) > width {
            let Some(column) =
                columns.clone().filter(|&at| widths[at] > least[at]).max_by_key(|&at| widths[at])
            else {
                break;
            };
            widths[column] -= 1;
        }
        widths
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_and_numbers_move_down() {
        let mut table = Table::of_numbers("name", ["a", "b", "c"]);
        table.row(["收容措施收容措施", "100000", "200000", "300000"]);
        let plain = |width| console::strip_ansi_codes(&table.render(width)).into_owned();
        assert_eq!(plain(31), "name          a       b       c\n收容措…  100000  200000  300000\n");
        assert_eq!(
            plain(20),
            "name       a       b\n收…   100000  200000\n\nname       c\n收…   300000\n"
        );
    }
}
