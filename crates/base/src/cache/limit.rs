//! How large the cache may grow, and what is evicted when it is larger.

use super::{Item, Kind};
use crate::error::{Error, Result};

pub const VARIABLE: &str = "SCP_CACHE_LIMIT";
const DEFAULT: u64 = 4 << 30;

pub fn from_env() -> Result<u64> {
    let Some(text) = std::env::var_os(VARIABLE).filter(|text| !text.is_empty()) else {
        return Ok(DEFAULT);
    };
    text.to_str().and_then(parse_size).ok_or_else(|| {
        Error::usage(format!("{VARIABLE} is {text:?}, which is not a size"))
            .with_hint("give a number of bytes, or a size such as 500MB or 10GiB")
    })
}

/// What must go so that the rest fits in `limit`. `items` has the most recently used first.
///
/// The kinds get room in order of their cost, so an index never pushes out embeddings.
pub fn evictions(items: &[Item], limit: u64) -> Vec<&Item> {
    let mut evicted = Vec::new();
    let mut room = limit;
    for kind in Kind::ALL.into_iter().rev() {
        let room_for_kind = room;
        let mut is_full = false;
        for item in items.iter().filter(|item| item.slot.kind() == kind) {
            if !is_full && item.bytes <= room {
                room -= item.bytes;
            } else {
                // One that would not fit even alone is no reason to evict older ones.
                is_full |= item.bytes <= room_for_kind;
                evicted.push(item);
            }
        }
    }
    evicted
}

/// As `du` reads sizes: `K` and `KiB` are 1,024 bytes, and `KB` is 1,000.
fn parse_size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match &text[number.len()..] {
        "" | "b" => 1.0,
        unit => {
            let (prefix, rest) = unit.split_at_checked(1)?;
            let base: f64 = match rest {
                "" | "ib" => 1024.0,
                "b" => 1000.0,
                _ => return None,
            };
            base.powi("kmgt".find(prefix)? as i32 + 1)
        }
    };
    let bytes = number.trim_end().parse::<f64>().ok()? * unit;
    (bytes >= 0.0).then_some(bytes as u64)
}

pub fn format_size(bytes: u64) -> String {
    for (shift, unit) in [(40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")] {
        if bytes >> shift > 0 {
            return format!("{:.1} {unit}", bytes as f64 / (1_u64 << shift) as f64);
        }
    }
    format!("{bytes} B")
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;
    use crate::cache::Slot;

    #[test]
    fn sizes_have_binary_or_decimal_units() {
        for (text, bytes) in
            [("0", 0), ("12", 12), ("2k", 2048), ("500 MB", 500_000_000), ("1.5GiB", 3 << 29)]
        {
            assert_eq!(parse_size(text), Some(bytes), "{text}");
        }
        for text in ["-1", "lots", "inf", "NaN", "5 PB", "1,5G", "G", "1é", "1kbit"] {
            assert_eq!(parse_size(text), None, "{text}");
        }
        assert_eq!([format_size(1023), format_size(3 << 29)], ["1023 B", "1.5 GiB"]);
    }

    #[test]
    fn old_indexes_go_first_and_embeddings_last() {
        use Kind::*;
        let newest_first = [(Index, 30), (Index, 20), (Index, 5), (Encoder, 40), (Embeddings, 50)];
        let items = newest_first.map(|(kind, bytes)| Item {
            slot: Slot::new(kind, "".into()),
            bytes,
            last_used: SystemTime::UNIX_EPOCH,
            source: None,
        });
        let evicted =
            |limit| evictions(&items, limit).iter().map(|item| item.bytes).collect::<Vec<_>>();
        assert!(evicted(145).is_empty());
        assert_eq!(evicted(144), [5]);
        assert_eq!(evicted(139), [20, 5]);
        assert_eq!(evicted(119), [30], "it cannot fit, so the older ones stay");
        assert_eq!(evicted(50), [40, 30, 20, 5]);
        assert_eq!(evicted(0).len(), 5);
    }
}
