//! Tensors from a safetensors file, widened to 32-bit floats.

use half::{bf16, f16};
use safetensors::{Dtype, SafeTensors};

pub struct Tensors<'a>(SafeTensors<'a>);

impl<'a> Tensors<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, String> {
        SafeTensors::deserialize(bytes).map(Self).map_err(|cause| cause.to_string())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// A matrix of any number of `rows`, or of that many; a vector is one row.
    pub fn get(&self, name: &str, rows: Option<usize>, columns: usize) -> Result<Vec<f32>, String> {
        let found = self.0.tensor(name).or_else(|_| self.0.tensor(&format!("bert.{name}")));
        let tensor = found.map_err(|_| format!("it has no {name}"))?;
        let values = match tensor.dtype() {
            Dtype::F32 => decode(tensor.data(), f32::from_le_bytes),
            Dtype::F16 => decode(tensor.data(), |bytes| f16::from_le_bytes(bytes).to_f32()),
            Dtype::BF16 => decode(tensor.data(), |bytes| bf16::from_le_bytes(bytes).to_f32()),
            other => {
                return Err(format!(
                    "{name} has type {other:?}, and only F32, F16 and BF16 are supported"
                ));
            }
        };
        let fits = !values.is_empty()
            && tensor.shape().last() == Some(&columns)
            && rows.is_none_or(|rows| values.len() / columns == rows);
        if !fits {
            let shape = tensor.shape();
            return Err(format!("{name} has shape {shape:?}, which does not match config.json"));
        }
        Ok(values)
    }
}

fn decode<const N: usize>(bytes: &[u8], number: impl Fn([u8; N]) -> f32) -> Vec<f32> {
    bytes.as_chunks().0.iter().copied().map(number).collect()
}
