//! The ways in which files are compressed and named within archives.
