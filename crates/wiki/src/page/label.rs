//! The three classes that the dataset is about.

/// In order of how hard the object is to contain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Label {
    Safe,
    Euclid,
    Keter,
}

impl Label {
    pub const ALL: [Self; 3] = [Self::Safe, Self::Euclid, Self::Keter];

    /// The label that `class` starts with, in any letter case: `Euclid-impetus` is Euclid.
    pub fn from_class(class: &str) -> Option<Self> {
        let starts_with = |name: &str| {
            class.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        Self::ALL.into_iter().find(|label| starts_with(label.as_str()))
    }

    /// The label that `name` is, in any letter case.
    pub fn exactly(name: &str) -> Option<Self> {
        Self::from_class(name).filter(|label| label.as_str().len() == name.len())
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Safe => "SAFE",
            Self::Euclid => "EUCLID",
            Self::Keter => "KETER",
        }
    }
}
