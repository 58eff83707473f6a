//! Dotted paths to nested fields: `user.name`, `replies.0.text`, or `replies.text` for each reply's.

use serde_json::Value;

use super::Row;

const MAX_DEPTH: usize = 8;
/// An object may be a map with thousands of keys, such as word counts.
const MAX_PATHS: usize = 1000;
/// How many items of a list are looked into.
const SAMPLED_ITEMS: usize = 8;

/// The paths below the row's own fields. A step into a list is written `0`.
pub fn nested_paths(row: &Row, enters_lists: bool) -> Vec<String> {
    let mut paths = Vec::new();
    let mut level: Vec<_> = row.iter().map(|(name, value)| (name.clone(), value)).collect();
    for _ in 0..MAX_DEPTH {
        let mut below = Vec::new();
        for (path, value) in level {
            match value {
                Value::Object(fields) => {
                    for (name, value) in fields.iter().take(MAX_PATHS.saturating_sub(paths.len())) {
                        paths.push(format!("{path}.{name}"));
                        below.push((format!("{path}.{name}"), value));
                    }
                }
                Value::Array(items) if enters_lists => {
                    below.extend(
                        items.iter().take(SAMPLED_ITEMS).map(|item| (format!("{path}.0"), item)),
                    );
                }
                _ => {}
            }
        }
        level = below;
    }
    paths
}

/// Whether the two are the same but for letter case and positions in lists.
pub fn same_path(a: &str, b: &str) -> bool {
    let steps = |path: &str| {
        let steps = path.trim().split('.').enumerate();
        let names = steps.filter(|(at, step)| *at == 0 || step.parse::<usize>().is_err());
        names.map(|(_, step)| step.to_lowercase()).collect::<Vec<_>>()
    };
    steps(a) == steps(b)
}

/// What `path` leads to within the row.
pub fn value_at(row: &Row, path: &str) -> Option<Value> {
    within(row.iter().map(|(name, value)| (name, value)), path.trim())
}

/// A name may have dots of its own, so each is tried as the start of the path.
fn within<'a>(
    mut fields: impl Iterator<Item = (&'a String, &'a Value)>,
    path: &str,
) -> Option<Value> {
    fields.find_map(|(name, value)| {
        let (start, rest) = path.split_at_checked(name.len())?;
        if !start.eq_ignore_ascii_case(name) {
            return None;
        }
        if rest.is_empty() { Some(value.clone()) } else { descend(value, rest.strip_prefix('.')?) }
    })
}

fn descend(value: &Value, path: &str) -> Option<Value> {
    match value {
        Value::Object(fields) => within(fields.iter(), path),
        Value::Array(items) => {
            let (step, rest) = path.split_once('.').unwrap_or((path, ""));
            if let Ok(position) = step.parse::<usize>() {
                let item = items.get(position)?;
                return if rest.is_empty() { Some(item.clone()) } else { descend(item, rest) };
            }
            let mut found = Vec::new();
            for value in items.iter().filter_map(|item| descend(item, path)) {
                match value {
                    Value::Array(values) => found.extend(values),
                    Value::Null => {}
                    value => found.push(value),
                }
            }
            Some(Value::Array(found))
        }
        Value::Null => Some(Value::Null),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_path_leads_through_objects_and_lists() {
        let row = vec![
            ("a".into(), json!({"b.c": 1, "D": {"e": 2}})),
            ("list".into(), json!([{"x": "p"}, {}, {"x": "q"}])),
        ];
        let at = |path| value_at(&row, path);
        assert_eq!([at("a.b.c"), at("a.d.e"), at("a.b")], [Some(json!(1)), Some(json!(2)), None]);
        assert_eq!([at("list.x"), at("list.2.x")], [Some(json!(["p", "q"])), Some(json!("q"))]);
        assert_eq!(nested_paths(&row, false), ["a.b.c", "a.D", "a.D.e"]);
        assert!(nested_paths(&row, true).iter().any(|path| same_path(path, "list.x")));
    }
}
