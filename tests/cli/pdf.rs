//! PDF files and scans.
