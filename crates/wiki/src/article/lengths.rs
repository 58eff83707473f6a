//! The three numeric columns of the dataset.

pub const LENGTH_COLUMNS: [&str; 3] =
    ["Procedures_Length", "Description_Length", "Procedures_Description_Ratio"];

/// Section lengths in characters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lengths {
    pub procedures: usize,
    pub description: usize,
}

impl Lengths {
    pub fn count(procedures: &str, description: &str) -> Self {
        Self { procedures: procedures.chars().count(), description: description.chars().count() }
    }

    /// Zero where the description is empty.
    pub fn ratio(self) -> f64 {
        if self.description == 0 { 0.0 } else { self.procedures as f64 / self.description as f64 }
    }
}
