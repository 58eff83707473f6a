//! Bytes to documents, for `scp-corpus`. Use that crate: this one has no stable API.
//!
//! [`corpus`] walks a folder, an archive or a table, [`formats`] reads each file, and [`html`] is
//! for any page.

pub mod corpus;
pub mod formats;
pub mod html;
