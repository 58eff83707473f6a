//! SQLite databases that are in use or cannot be written.
