//! The number type in which the encoder multiplies.

use scp_base::error::{Error, Result};

const VARIABLE: &str = "SCP_ENCODER_PRECISION";

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Precision {
    /// The model as it is defined.
    F32,
    /// Linear layers in 8-bit integers, and the rest to four digits or so.
    Int8,
}

impl Precision {
    pub fn from_env() -> Result<Self> {
        Self::parse(&std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy())
    }

    fn parse(value: &str) -> Result<Self> {
        match value {
            "" | "int8" => Ok(Self::Int8),
            "f32" => Ok(Self::F32),
            _ => Err(Error::usage(format!("{VARIABLE} is {value:?}, but must be f32 or int8"))
                .with_hint("unset it for int8, which is faster")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn int8_is_the_default_and_an_unknown_value_is_an_error() {
        assert_eq!(Precision::parse("").unwrap(), Precision::Int8);
        assert_eq!(Precision::parse("f32").unwrap(), Precision::F32);
        assert!(Precision::parse("f16").unwrap_err().to_string().contains(VARIABLE));
    }
}
