//! A corpus with a model's predictions, as a table.

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::files::parquet::{Column, ValueType};
use scp_base::warn;
use scp_engine::classify::Target;
use scp_read::corpus::Keep;
use serde_json::{Value, json};

use super::TableFile;
use super::columns::{Columns, take_row};
use crate::Answers;
use crate::predict::{PredictRequest, Predicted, predict_in_parts};

impl PredictRequest<'_> {
    /// Writes each selected document as a row with all its own columns, and then its prediction.
    /// A document without evidence gets none. Returns the number of rows.
    pub fn write(&self, file: &TableFile, context: &Context) -> Result<usize> {
        let layout = self.model.layout();
        let passes = self.corpus.keeping(Keep::Rows).preferring(layout).open_passes(context)?;
        let [surveyed, read] = passes.map(|pass| pass.cleaned(&layout.cleaning, context));
        surveyed.expect_layout(layout, "model")?;
        let (columns, records) = Columns::survey(surveyed, context)?;
        let rows = self.selection.rows(&records, 0, read.layout(), self.corpus.path(), context)?;
        let fields = read.layout().fields.clone();
        let Answers { count, batches } = self.selection.documents(read, rows, records);
        let mut unsupported = 0;
        let answered = batches.map(|batch| {
            let mut documents: Vec<_> = batch?.into_iter().map(|(_, document)| document).collect();
            let own: Vec<_> =
                documents.iter_mut().map(|document| take_row(document, &fields)).collect();
            let mut answers = Vec::new();
            for part in predict_in_parts(self.model, Ok(documents), self.top) {
                for predicted in part? {
                    unsupported += usize::from(!predicted.has_evidence());
                    answers.push(predicted.cells());
                }
            }
            Ok(own.into_iter().zip(answers).collect())
        });
        let added = if self.model.target == Target::Label {
            vec![
                Column::new("predicted", ValueType::Text),
                Column::new("probability", ValueType::Float),
            ]
        } else {
            vec![Column { is_list: true, ..Column::new("predicted_tags", ValueType::Text) }]
        };
        file.write(columns, added, Answers { count, batches: Box::new(answered) }, context)?;
        if unsupported > 0 {
            warn!(
                context,
                "{unsupported} of {count} rows have no prediction, because the model knows too few of their words"
            );
        }
        Ok(count)
    }
}

impl Predicted {
    /// The values of the columns that a table gets for it.
    fn cells(&self) -> Vec<Value> {
        let supported = if self.has_evidence() { &self.predictions[..] } else { &[] };
        if self.target == Target::Label {
            let best = supported.first();
            return vec![json!(best.map(|best| &best.name)), json!(best.map(|best| best.score))];
        }
        vec![supported.iter().map(|tag| tag.name.as_str()).collect()]
    }
}
