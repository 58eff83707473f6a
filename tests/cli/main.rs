//! Drives the real binary in scratch folders. A module for each command or concern.

mod server;
mod support;
#[cfg(feature = "semantic")]
mod tiny_model;

mod archives;
mod branches;
mod cache;
mod classify;
mod cleaning;
mod concordance;
mod cookbook;
mod crawl;
mod crawl_cookies;
mod crawl_dump;
mod crawl_duplicates;
mod crawl_ownership;
mod crawl_parts;
mod crawl_politeness;
mod crawl_protocol;
mod crawl_recovery;
mod crawl_render;
mod crawl_site;
mod crawl_upgrade;
mod documents;
mod duplicates;
#[cfg(feature = "semantic")]
mod encoder;
#[cfg(feature = "semantic")]
mod encoder_download;
mod encodings;
mod evaluation;
mod fields;
mod filters;
mod first_contact;
mod formats;
mod front_ends;
#[cfg(unix)]
mod hardship;
mod keywords;
mod languages;
mod licenses;
mod links;
mod logging;
mod markup;
mod office;
mod ownership;
mod packed;
mod page_content;
mod pages;
mod pdf;
mod predict_output;
mod process;
mod profiles;
mod queries;
mod reading;
mod report;
mod search;
#[cfg(feature = "semantic")]
mod semantic;
mod sentences;
mod serve;
mod serve_client;
mod serve_explore;
mod serve_limits;
mod sqlite;
mod stats;
mod structure;
mod table_folders;
mod tables;
mod terms;
mod tfidf;
mod tokens;
mod topics;
