//! A table of an SQLite database. The file is only read.

#[cfg(feature = "tables")]
mod database;

use super::{InputFormat, Reader, Signature};

pub static SQLITE: InputFormat = InputFormat {
    name: "sqlite",
    endings: &["sqlite", "sqlite3"],
    signature: Signature::Start(|head| head.starts_with(b"SQLite format 3\0")),
    #[cfg(feature = "tables")]
    reader: Reader::BinaryTable(reader::read),
    #[cfg(not(feature = "tables"))]
    reader: Reader::BinaryTable(super::without_tables),
};

#[cfg(feature = "tables")]
mod reader {
    use rusqlite::Connection;
    use rusqlite::types::ValueRef;
    use scp_base::error::{Error, Result};
    use scp_base::files::Input;
    use serde_json::Value;

    use super::database::{Database, explain};
    use crate::formats::rows::{self, RowSink, value_of_bytes};
    use crate::formats::table::choose_table;
    use crate::formats::{Columns, Request, Table};

    pub fn read(input: Input, request: &Request<'_>) -> Result<Table> {
        let path = input.path().to_owned();
        let head = input.head().to_vec();
        let stored = input.into_stored()?;
        let at_path = |error: Error| error.at(path.display());
        let database = Database::open(&stored, &head).map_err(at_path)?;
        let query = choose_query(&database.connection, request).map_err(at_path)?;
        rows::stream(&path, stored.length(), request, move |sink| {
            let sent = send_rows(&database.connection, &query, sink);
            database.check_unchanged().and(sent)
        })
    }

    /// Reads the table that the user named, or else the only one with the wanted fields.
    fn choose_query(database: &Connection, request: &Request<'_>) -> Result<String> {
        let list = |kinds: &str| {
            let query = format!(
                "SELECT name FROM pragma_table_list WHERE schema = 'main' AND type IN ({kinds}) \
                 AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\' ORDER BY name"
            );
            let mut statement = database.prepare(&query).map_err(explain)?;
            let names = statement.query_map([], |row| row.get(0)).and_then(Iterator::collect);
            names.map_err(explain)
        };
        let select = |table: &str| format!("SELECT * FROM \"{}\"", table.replace('"', "\"\""));
        let tables: Vec<String> = list("'table'")?;
        let all: Vec<String> = list("'table', 'view', 'virtual'")?;
        if let Some(wanted) = &request.settings.table {
            let found = all.iter().find(|name| name.eq_ignore_ascii_case(wanted));
            return found
                .map(|name| select(name))
                .ok_or_else(|| choose_table(&format!("no table {wanted:?}"), "tables", &all));
        }
        if let Some(query) = request
            .hooks
            .database_queries(&tables)
            .iter()
            .copied()
            .find(|query| database.prepare(query).is_ok())
        {
            return Ok(query.to_owned());
        }
        let fits = |table: &&String| {
            database.prepare(&select(table)).is_ok_and(|statement| {
                let fields: Vec<_> = statement.column_names().map(String::from).collect();
                request.hooks.check_fields(&fields, Columns::Named).is_ok()
            })
        };
        let fitting: Vec<_> = tables.iter().filter(fits).collect();
        match (&fitting[..], &all[..]) {
            (&[only], _) | (_, [only]) => {
                if all.len() > 1 {
                    scp_base::inform!(request.context, "the table {only:?} is read"; "`table` names another");
                }
                Ok(select(only))
            }
            (_, []) => Err(Error::data("the database has no tables")),
            ([], _) => Err(choose_table("no table has the text's field", "tables", &all)
                .with_hint("name one with `table`, and the text's field with `text_field`")),
            _ => Err(choose_table("more than one table has text", "tables", &fitting)),
        }
    }

    fn send_rows(database: &Connection, query: &str, sink: &mut RowSink<'_>) -> Result<()> {
        let mut statement = database.prepare(query).map_err(explain)?;
        let names: Vec<_> = statement.column_names().map(String::from).collect();
        let mut rows = statement.query([]).map_err(explain)?;
        while let Some(row) = rows.next().map_err(explain)? {
            let values = (0..names.len()).map(|column| value(row.get_ref_unwrap(column)));
            if !sink.send(names.iter().cloned().zip(values).collect())? {
                break;
            }
        }
        Ok(())
    }

    fn value(cell: ValueRef<'_>) -> Value {
        match cell {
            ValueRef::Null => Value::Null,
            ValueRef::Integer(number) => number.into(),
            ValueRef::Real(number) => number.into(),
            ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).into(),
            ValueRef::Blob(bytes) => value_of_bytes(bytes),
        }
    }
}
