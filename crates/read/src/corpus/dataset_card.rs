//! What a Hugging Face dataset says of itself, in its README or in `dataset_info.json`.

use std::collections::HashMap;

use scp_base::corpus::Row;
use scp_base::files::cell_of;
use serde_json::Value;

use super::part_names::file_name;
use crate::formats::front_matter_settings;

/// Keys of front matter that only a dataset's card has.
const CARD_KEYS: [&str; 4] = ["dataset_info", "configs", "task_categories", "size_categories"];

#[derive(Default)]
pub struct DatasetCard {
    pub is_found: bool,
    /// Whether the README has front matter with a licence, which is all that many cards have.
    pub has_licence: bool,
    /// The names of each column's classes. They are empty where two configurations disagree.
    classes: HashMap<String, Vec<Value>>,
}

impl DatasetCard {
    pub fn may_be_in(name: &str) -> bool {
        matches!(file_name(name), "README.md" | "dataset_info.json" | "dataset_infos.json")
    }

    /// Takes the text of a file for which [`DatasetCard::may_be_in`] holds.
    pub fn read(&mut self, text: &str) {
        let is_card = |settings: &Value| CARD_KEYS.iter().any(|&key| settings.get(key).is_some());
        let settings = front_matter_settings(text);
        self.has_licence |=
            settings.as_ref().is_some_and(|settings| settings.get("license").is_some());
        let card = settings.filter(is_card);
        if let Some(card) =
            card.or_else(|| serde_json::from_str(text).ok().filter(Value::is_object))
        {
            self.is_found = true;
            self.find_classes("", &card);
        }
    }

    /// `key` is the one that `value` stands under.
    fn find_classes(&mut self, key: &str, value: &Value) {
        let in_card =
            value["name"].as_str().map(|column| (column, &value["dtype"]["class_label"]["names"]));
        let in_json = (value["_type"] == "ClassLabel").then(|| (key, &value["names"]));
        let names: Option<(_, Vec<_>)> = match in_json.or(in_card) {
            Some((column, Value::Array(names))) => Some((column, names.clone())),
            Some((column, Value::Object(names))) => Some((
                column,
                (0_usize..).map_while(|number| names.get(&number.to_string()).cloned()).collect(),
            )),
            _ => None,
        };
        match (names, value) {
            (Some((column, names)), _) => {
                let known = self.classes.entry(column.into()).or_insert_with(|| names.clone());
                if *known != names {
                    known.clear();
                }
            }
            (None, Value::Object(fields)) => {
                fields.iter().for_each(|(key, value)| self.find_classes(key, value))
            }
            (None, Value::Array(items)) => {
                items.iter().for_each(|item| self.find_classes(key, item))
            }
            _ => {}
        }
    }

    /// Puts the names of classes in place of their numbers. -1 is no class.
    pub fn name_classes(&self, row: &mut Row) {
        for (column, value) in row {
            let Some(names) = self.classes.get(column) else { continue };
            // A Parquet file has named them already, and a name may be a number.
            if value.is_string() && names.iter().any(|name| cell_of(name.clone()) == *value) {
                continue;
            }
            match cell_of(value.clone()).parse::<isize>() {
                Ok(-1) => *value = Value::Null,
                Ok(number) if let Some(name) = names.get(number as usize) => *value = name.clone(),
                _ => {}
            }
        }
    }
}
