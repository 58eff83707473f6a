//! Aligned columns that fit the terminal.

use console::style;
use unicode_width::UnicodeWidthStr;

use super::text::{printable, truncate};

const GAP: &str = "  ";
/// The header of a number column is never cut to less than this.
const MIN_NUMBER_WIDTH: usize = 5;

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
    pub fn with_numbers<T: AsRef<str>>(first: &str, names: impl IntoIterator<Item = T>) -> Self {
        let numbers = names.into_iter().map(|name| (name.as_ref().to_owned(), Align::Right));
        Self::new([(first.to_owned(), Align::Left)].into_iter().chain(numbers))
    }

    pub fn row<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.rows
            .push(cells.into_iter().map(|cell| printable(cell.as_ref()).into_owned()).collect());
    }

    /// Columns that do not fit in `width` continue in a block below, which repeats the first column.
    pub fn render(&self, width: usize) -> String {
        let widths = self.column_widths(width);
        let mut text = String::new();
        let mut block = vec![0];
        let mut block_width = widths[0];
        for (column, &column_width) in widths.iter().enumerate().skip(1) {
            if block.len() > 1 && block_width + GAP.len() + column_width > width {
                self.render_block(&block, &widths, &mut text);
                text.push('\n');
                block = vec![0];
                block_width = widths[0];
            }
            block.push(column);
            block_width += GAP.len() + column_width;
        }
        self.render_block(&block, &widths, &mut text);
        text
    }

    fn render_block(&self, columns: &[usize], widths: &[usize], text: &mut String) {
        let mut line = String::new();
        for (index, row) in self.rows.iter().enumerate() {
            line.clear();
            for &column in columns {
                let cell = truncate(&row[column], widths[column]);
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                match self.aligns[column] {
                    Align::Left => line.extend([&cell, &*padding, GAP]),
                    Align::Right => line.extend([&*padding, &cell, GAP]),
                }
            }
            if index == 0 {
                *text += &style(line.trim_end()).bold().to_string();
            } else {
                *text += line.trim_end();
            }
            text.push('\n');
        }
    }

    /// Shrinks the widest column until the table fits or every column is at its minimum.
    fn column_widths(&self, width: usize) -> Vec<usize> {
        let mut widths = Vec::new();
        let mut min_widths = Vec::new();
        for (column, align) in self.aligns.iter().enumerate() {
            let body = self.rows[1..].iter().map(|row| row[column].width()).max().unwrap_or(0);
            let full = body.max(self.rows[0][column].width());
            widths.push(full.min(width));
            min_widths.push(match align {
                Align::Left => full.min(width / 5),
                Align::Right => body.max(MIN_NUMBER_WIDTH),
            });
        }
        let gaps = GAP.len() * (widths.len() - 1);
        while widths.iter().sum::<usize>() + gaps > width {
            let shrinkable =
                (0..widths.len()).filter(|&column| widths[column] > min_widths[column]);
            let Some(widest) = shrinkable.max_by_key(|&column| widths[column]) else {
                break;
            };
            widths[widest] -= 1;
        }
        widths
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_and_numbers_move_down() {
        let mut table = Table::with_numbers("name", ["a", "b", "c"]);
        table.row(["收容措施收容措施", "100000", "200000", "300000"]);
        let plain = |width| console::strip_ansi_codes(&table.render(width)).into_owned();
        assert_eq!(plain(31), "name          a       b       c\n收容措…  100000  200000  300000\n");
        assert_eq!(
            plain(20),
            "name       a       b\n收…   100000  200000\n\nname       c\n收…   300000\n"
        );
    }
}
