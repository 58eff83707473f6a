//! A request that failed: a status, and `{"error": "…"}`.

use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use scp_base::error::{Error, ErrorKind};
use scp_base::message::Wording;
use serde_json::json;

pub const JSON: &str = "application/json";

#[derive(Debug)]
pub struct ApiError {
    pub status: StatusCode,
    pub message: String,
}

impl ApiError {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub fn internal(message: impl Into<String>) -> Self {
        let error = Self::new(StatusCode::INTERNAL_SERVER_ERROR, message);
        tracing::warn!("a request failed: {}", error.message);
        error
    }

    pub fn from_error(error: &Error, wording: &dyn Wording) -> Self {
        let message = error.notice().worded(wording);
        match error.kind() {
            ErrorKind::NoSuchDocument => Self::not_found(error.notice().fact.worded(wording)),
            ErrorKind::Usage | ErrorKind::Data | ErrorKind::NotText => Self::bad_request(message),
            _ => Self::internal(message),
        }
    }

    pub fn body(&self) -> String {
        json!({"error": self.message}).to_string()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        (self.status, [(CONTENT_TYPE, JSON)], self.body()).into_response()
    }
}
