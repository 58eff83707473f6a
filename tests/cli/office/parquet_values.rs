//! The logical types of Parquet.

use std::sync::Arc;

use parquet::data_type::{
    DataType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type, Int96, Int96Type,
};
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::support::Scratch;

/// The text of a file with one row and one column. Several `values` make a list.
#[track_caller]
fn read<T: DataType>(column: &str, values: &[T::T], metadata: Option<(&str, &str)>) -> String {
    let schema = Arc::new(parse_message_type(&format!("message m {{ {column} }}")).unwrap());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, Default::default()).unwrap();
    if let Some((key, value)) = metadata {
        file.append_key_value_metadata(KeyValue::new(key.into(), value.to_owned()));
    }
    let mut group = file.next_row_group().unwrap();
    let mut writer = group.next_column().unwrap().unwrap();
    let defined = vec![writer.typed::<T>().get_descriptor().max_def_level(); values.len()];
    let repeated: Vec<_> = (0..values.len()).map(|index| i16::from(index > 0)).collect();
    writer.typed::<T>().write_batch(values, Some(&defined), Some(&repeated)).unwrap();
    writer.close().unwrap();
    group.close().unwrap();
    Scratch::new().write("a", file.into_inner().unwrap()).show("a").fields("text").concat()
}

#[test]
fn values_that_were_misread_are_right() {
    let scratch = Scratch::with_case("read-parquet-values");
    assert_eq!(scratch.show("infinity.parquet").rows().len(), 2);
    assert_eq!(scratch.show("ts_ns.parquet").fields("label"), ["2020-02-29 13:05:07"]);
    assert_eq!(scratch.show("dec0.parquet").fields("label"), ["15"]);
    assert_eq!(scratch.show("classlabel.parquet").fields("label"), ["calm", "storm", ""]);
}

#[test]
fn each_logical_type_has_its_usual_text() {
    for (kind, number, text) in [
        ("TIMESTAMP(MILLIS,true)", 1_582_981_507_250, "2020-02-29 13:05:07.25+00:00"),
        ("TIMESTAMP(MICROS,false)", -1, "1969-12-31 23:59:59.999999"),
        ("TIMESTAMP(MICROS,false)", -i64::MAX, "-infinity"),
        ("TIMESTAMP_MILLIS", 0, "1970-01-01 00:00:00+00:00"),
        ("TIME(NANOS,false)", 52_200_000_000_000, "14:30:00"),
        ("TIME(MICROS,false)", 52_200_000_000, "14:30:00"),
        ("DECIMAL(9,3)", -50, "-0.050"),
        ("DECIMAL(9,0)", 1500, "1500"),
    ] {
        assert_eq!(
            read::<Int64Type>(&format!("required int64 text ({kind});"), &[number], None),
            text
        );
    }
    for (kind, number, text) in [
        ("DATE", 18_321, "2020-02-29"),
        ("DATE", i32::MAX, "infinity"),
        ("TIME_MILLIS", 1500, "00:00:01.5"),
    ] {
        assert_eq!(
            read::<Int32Type>(&format!("required int32 text ({kind});"), &[number], None),
            text
        );
    }
    for (kind, bytes, text) in [
        ("UUID", &b"0123456789abcdef"[..], "30313233-3435-3637-3839-616263646566"),
        ("FLOAT16", &[0x00, 0x3e], "1.5"),
        ("FLOAT16", &[0x00, 0x7e], ""),
        ("INTERVAL", &[0, 0, 0, 0, 1, 0, 0, 0, 0xe8, 3, 0, 0], "24:00:01"),
    ] {
        let column = format!("required fixed_len_byte_array({}) text ({kind});", bytes.len());
        assert_eq!(read::<FixedLenByteArrayType>(&column, &[bytes.to_vec().into()], None), text);
    }
    assert_eq!(read::<FloatType>("required float text;", &[0.1], None), "0.1");
    assert_eq!(read::<FloatType>("required float text;", &[f32::INFINITY], None), "");
    let moment = Int96::from(vec![1_000_001_000, 0, 2_458_909]);
    assert_eq!(
        read::<Int96Type>("required int96 text;", &[moment], None),
        "2020-02-29 00:00:01.000001"
    );
}

#[test]
fn classes_have_their_names_in_lists_of_every_form() {
    let class = r#"{"names": ["calm", "storm"], "_type": "ClassLabel"}"#;
    for column in [
        "optional group text (LIST) { repeated group list { optional int64 element; } }",
        "optional group text (LIST) { repeated int64 array; }",
        "repeated int64 text;",
    ] {
        for feature in [format!("[{class}]"), format!(r#"{{"feature": {class}, "_type": "List"}}"#)]
        {
            let json = format!(r#"{{"info": {{"features": {{"text": {feature}}}}}}}"#);
            let text = read::<Int64Type>(column, &[1, 0], Some(("huggingface", &json)));
            assert_eq!(text, "storm\ncalm", "{column}");
        }
    }
    let by_number = r#"{"features": {"text": {"names": {"0": "calm"}, "_type": "ClassLabel"}}}"#;
    let in_arrow = "/wB7ImluZm8iOnsiZmVhdHVyZXMiOnsidGV4dCI6eyJuYW1lcyI6WyJjYWxtIl0sIl90eXBlIjoiQ2xhc3NMYWJlbCJ9fX19AA==";
    for metadata in [("huggingface", by_number), ("ARROW:schema", in_arrow)] {
        assert_eq!(read::<Int32Type>("required int32 text;", &[0], Some(metadata)), "calm");
    }
}
