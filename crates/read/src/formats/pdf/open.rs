//! Opens a file, after measuring the streams that the parser unpacks by itself.

use std::collections::HashSet;

use hayro_syntax::object::{Array, Dict, FromBytes, Object, Stream};
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use memchr::memmem;
use scp_base::error::Result;

use super::problems;
use super::streams::Budget;

/// Object streams that need other object streams make the parser recurse. The format forbids it.
const MAX_NESTED_OBJECT_STREAMS: usize = 16;
/// Some programs append a little after the end marker.
const TAIL_BYTES: usize = 4096;

pub fn is_cut_off(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    memmem::find(&bytes[end.saturating_sub(TAIL_BYTES)..end], b"%%EOF").is_none()
}

pub fn open(bytes: Vec<u8>, budget: &Budget) -> Result<Pdf> {
    measure_structure(&bytes, budget)?;
    let is_cut_off = is_cut_off(&bytes);
    let is_encrypted = memmem::find(&bytes, b"/Encrypt").is_some();
    Pdf::new(bytes).map_err(|error| match error {
        LoadPdfError::Decryption(DecryptionError::PasswordProtected) => problems::password(),
        LoadPdfError::Decryption(_) => problems::unknown_encryption(),
        LoadPdfError::Invalid if is_cut_off => problems::cut_off(),
        LoadPdfError::Invalid if is_encrypted => problems::password(),
        LoadPdfError::Invalid => problems::damaged(),
    })
}

/// Charges every object stream and cross-reference stream to the budget.
fn measure_structure(bytes: &[u8], budget: &Budget) -> Result<()> {
    let objects = top_level_objects(bytes);
    let numbers: HashSet<u32> = objects.iter().map(|&(number, _)| number).collect();
    let mut nested = 0;
    let mut trailer = None;
    for &(_, body) in &objects {
        let Some(stream) = Stream::from_bytes(body) else { continue };
        let dict = stream.dict();
        if !dict.contains_key("First") && !dict.contains_key("W") {
            continue;
        }
        if dict.contains_key("Encrypt") {
            trailer = Some(dict.clone());
        }
        let mut references = dict.keys().filter_map(|key| dict.get_ref(key));
        if dict.contains_key("First")
            && references.any(|reference| !numbers.contains(&reference.obj_number))
        {
            nested += 1;
        }
        if nested > MAX_NESTED_OBJECT_STREAMS || dict.get_ref("Filter").is_some() {
            return Err(problems::damaged());
        }
        budget.unpack(&stream)?;
    }
    match trailer {
        Some(trailer) => measure_encrypted(bytes, &trailer, budget),
        None => Ok(()),
    }
}

/// The parser decrypts only in a document that it has opened. It is given a copy with an empty
/// catalog and with its object streams renamed, so that it has no reason to unpack them.
fn measure_encrypted(bytes: &[u8], trailer: &Dict, budget: &Budget) -> Result<()> {
    let mut copy = bytes.to_vec();
    for at in memmem::find_iter(bytes, b"/ObjStm") {
        copy[at + 1] = b'X';
    }
    copy.extend(b"\n9999998 0 obj <</Type/Catalog/Pages 9999999 0 R>> endobj\n");
    copy.extend(b"9999999 0 obj <</Type/Pages/Kids[]>> endobj\n");
    copy.extend(b"trailer <</Root 9999998 0 R/Encrypt ");
    match trailer.get_ref("Encrypt") {
        Some(reference) => {
            copy.extend(format!("{} {} R", reference.obj_number, reference.gen_number).bytes())
        }
        None => copy.extend(trailer.get::<Dict>("Encrypt").unwrap_or_default().data()),
    }
    copy.extend(b"/ID[");
    copy.extend(trailer.get::<Array>("ID").unwrap_or_default().data());
    copy.extend(b"]>>\nstartxref\nnone\n");
    let Ok(pdf) = Pdf::new(copy) else { return Ok(()) };
    for object in pdf.objects() {
        if let Object::Stream(stream) = object
            && stream.dict().contains_key("First")
        {
            budget.unpack(&stream)?;
        }
    }
    Ok(())
}

/// The number and the body of each `1 0 obj`. A body ends where the next begins.
fn top_level_objects(bytes: &[u8]) -> Vec<(u32, &[u8])> {
    let mut objects = Vec::new();
    let mut end = bytes.len();
    for at in memmem::rfind_iter(bytes, b"obj") {
        if let Some((before, _generation)) = last_number(&bytes[..at])
            && let Some((_, number)) = last_number(before)
        {
            objects.push((number, bytes[at + b"obj".len()..end].trim_ascii_start()));
            end = at;
        }
    }
    objects
}

fn last_number(bytes: &[u8]) -> Option<(&[u8], u32)> {
    let bytes = bytes.trim_ascii_end();
    let digits = bytes.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (before, number) = bytes.split_at(bytes.len() - digits);
    Some((before, str::from_utf8(number).ok()?.parse().ok()?))
}
