//! A count of cells that could not be read, for one warning about them all.

const EXAMPLE_BYTES: usize = 40;

#[derive(Debug, Default)]
pub struct Unread {
    pub count: usize,
    /// The first in the alphabet, which is the same on any number of threads.
    pub example: String,
}

impl Unread {
    pub fn add(&mut self, cell: &str) {
        let cell = &cell[..cell.floor_char_boundary(EXAMPLE_BYTES)];
        if self.count == 0 || cell < &*self.example {
            self.example = cell.into();
        }
        self.count += 1;
    }
}
