//! What the columns of a Parquet file mean, where the crate's values do not say it.

use std::sync::Arc;

use memchr::memmem;
use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as PhysicalType};
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor, Type, TypePtr};
use serde_json::Value;

use crate::formats::mime::decode_base64;
use crate::formats::times::SECOND;

/// A list has the meaning of its items. A `unit` is in nanoseconds.
pub enum Meaning {
    Plain,
    Timestamp {
        unit: i128,
        is_utc: bool,
    },
    Time {
        unit: i128,
    },
    /// The timestamp of Spark, Hive and Impala.
    Int96,
    Interval,
    Uuid,
    /// The number of a class, with the names of all classes.
    Class(Vec<Value>),
    /// The fields of a group, or the key and the value of a map.
    Fields(Vec<Meaning>),
    /// A list in the older form with two levels, which the crate puts into a second list.
    TwoLevelList(Box<Meaning>),
}

impl Meaning {
    pub fn for_rows(file: &FileMetaData) -> Self {
        Self::new(file.schema(), &features(file).unwrap_or_default())
    }

    /// The meaning of a group's field.
    pub fn field(&self, index: usize) -> &Self {
        match self {
            Self::Fields(fields) => fields.get(index).unwrap_or(&Self::Plain),
            _ => &Self::Plain,
        }
    }

    /// `feature` is what Hugging Face's `datasets` says about the column, or null.
    fn new(column: &Type, feature: &Value) -> Self {
        let feature = item_feature(feature);
        if column.is_primitive() {
            return class_names(feature).map_or_else(|| Self::primitive(column), Self::Class);
        }
        match (column.get_basic_info().converted_type(), column.get_fields()) {
            (ConvertedType::LIST, [repeated]) => match list_item(repeated) {
                Some(item) => Self::new(item, feature),
                None => Self::TwoLevelList(Box::new(Self::new(repeated, feature))),
            },
            (ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE, [entry]) if entry.is_group() => {
                let parts = entry.get_fields().iter();
                Self::Fields(parts.map(|part| Self::new(part, &Value::Null)).collect())
            }
            (_, fields) => Self::Fields(
                fields.iter().map(|field| Self::new(field, &feature[field.name()])).collect(),
            ),
        }
    }

    fn primitive(column: &Type) -> Self {
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => SECOND / 1000,
            TimeUnit::MICROS => 1000,
            TimeUnit::NANOS => 1,
        };
        let utc = |unit| Self::Timestamp { unit: nanoseconds(&unit), is_utc: true };
        let info = column.get_basic_info();
        match (info.logical_type_ref(), info.converted_type()) {
            (Some(LogicalType::Timestamp(kind)), _) => {
                Self::Timestamp { unit: nanoseconds(&kind.unit), is_utc: kind.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Time(kind)), _) => Self::Time { unit: nanoseconds(&kind.unit) },
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, ConvertedType::TIMESTAMP_MILLIS) => utc(TimeUnit::MILLIS),
            (_, ConvertedType::TIMESTAMP_MICROS) => utc(TimeUnit::MICROS),
            (_, ConvertedType::INTERVAL) => Self::Interval,
            _ if column.get_physical_type() == PhysicalType::INT96 => Self::Int96,
            _ => Self::Plain,
        }
    }
}

/// The item within the repeated level of a list. `None` if that level is itself the item.
/// These are the format's rules for backward compatibility.
fn list_item(repeated: &Type) -> Option<&TypePtr> {
    if repeated.is_primitive() {
        return None;
    }
    let [item] = repeated.get_fields() else { return None };
    let is_nested_list = repeated.get_basic_info().converted_type() == ConvertedType::LIST
        || item.get_basic_info().repetition() == Repetition::REPEATED;
    let is_item = repeated.name() == "array" || repeated.name().ends_with("_tuple");
    (is_nested_list || !is_item).then_some(item)
}

/// The features that Hugging Face's `datasets` saves with a table.
fn features(file: &FileMetaData) -> Option<Value> {
    let entry = |key: &str| {
        file.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
    };
    let mut description: Value = match entry("huggingface") {
        Some(json) => serde_json::from_str(json).ok()?,
        // Some writers keep the JSON only as a string within Arrow's binary schema.
        None => {
            let schema = decode_base64(entry("ARROW:schema")?.as_bytes());
            let json = &schema[memmem::find(&schema, b"{\"info\":")?..];
            serde_json::Deserializer::from_slice(json).into_iter().next()?.ok()?
        }
    };
    let path = if description.get("info").is_some() { "/info/features" } else { "/features" };
    Some(description.pointer_mut(path)?.take())
}

/// The feature of a list's items. A list is an array, a `Sequence`, a `List` or a `LargeList`.
fn item_feature(feature: &Value) -> &Value {
    match feature {
        Value::Array(items) if items.len() == 1 => item_feature(&items[0]),
        _ if feature["_type"].is_string() => feature.get("feature").map_or(feature, item_feature),
        _ => feature,
    }
}

fn class_names(feature: &Value) -> Option<Vec<Value>> {
    if feature["_type"] != "ClassLabel" {
        return None;
    }
    Some(match &feature["names"] {
        Value::Array(names) => names.clone(),
        Value::Object(names) => {
            (0..names.len()).map_while(|number| names.get(&number.to_string()).cloned()).collect()
        }
        _ => Vec::new(),
    })
}

/// The schema with INT96 and intervals as their twelve bytes, if the file has either.
/// The crate cuts the first to milliseconds, and panics on the second.
pub fn with_raw_times(file: &FileMetaData) -> Option<SchemaDescPtr> {
    if !file.schema_descr().columns().iter().any(|column| is_raw_time(column.self_type())) {
        return None;
    }
    let root = raw_times(&file.schema_descr().root_schema_ptr()).ok()?;
    Some(Arc::new(SchemaDescriptor::new(root)))
}

fn is_raw_time(column: &Type) -> bool {
    matches!(Meaning::primitive(column), Meaning::Int96 | Meaning::Interval)
}

fn raw_times(column: &TypePtr) -> parquet::errors::Result<TypePtr> {
    let info = column.get_basic_info();
    if column.is_group() {
        let fields = column.get_fields().iter().map(raw_times).collect::<Result<_, _>>()?;
        return Ok(Arc::new(Type::GroupType { basic_info: info.clone(), fields }));
    }
    if !is_raw_time(column) {
        return Ok(column.clone());
    }
    let bytes = Type::primitive_type_builder(info.name(), PhysicalType::FIXED_LEN_BYTE_ARRAY);
    bytes.with_length(12).with_repetition(info.repetition()).build().map(Arc::new)
}
