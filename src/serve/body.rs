//! Reads the text that a request carries, within limits of size and time.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use futures_util::StreamExt;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::error::ApiError;

const MAX_BODY_BYTES: usize = 8 << 20;
/// Of all requests together. Only bytes that have arrived count, so an idle client takes none.
const MAX_HELD_BYTES: usize = 16 * MAX_BODY_BYTES;
const TIMEOUT: Duration = Duration::from_secs(30);

pub struct BodyReader(Arc<Semaphore>);

pub struct TextBody {
    text: String,
    _held: Option<OwnedSemaphorePermit>,
}

impl TextBody {
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl BodyReader {
    pub fn new() -> Self {
        Self(Arc::new(Semaphore::new(MAX_HELD_BYTES)))
    }

    pub async fn read(&self, body: Body) -> Result<TextBody, ApiError> {
        if body.size_hint().lower() > MAX_BODY_BYTES as u64 {
            return Err(too_large());
        }
        tokio::time::timeout(TIMEOUT, self.collect(body)).await.unwrap_or_else(|_| {
            let message = format!("the body did not arrive within {} s", TIMEOUT.as_secs());
            Err(ApiError::new(StatusCode::REQUEST_TIMEOUT, message))
        })
    }

    async fn collect(&self, body: Body) -> Result<TextBody, ApiError> {
        let mut chunks = body.into_data_stream();
        let mut bytes = Vec::new();
        let mut held: Option<OwnedSemaphorePermit> = None;
        while let Some(chunk) = chunks.next().await {
            let chunk = chunk.map_err(|_| ApiError::bad_request("the body is incomplete"))?;
            if bytes.len() + chunk.len() > MAX_BODY_BYTES {
                return Err(too_large());
            }
            let Ok(permit) = Arc::clone(&self.0).try_acquire_many_owned(chunk.len() as u32) else {
                let message = "the server is busy with other drafts; try again";
                return Err(ApiError::new(StatusCode::SERVICE_UNAVAILABLE, message));
            };
            match &mut held {
                Some(held) => held.merge(permit),
                None => held = Some(permit),
            }
            bytes.extend_from_slice(&chunk);
        }
        let text = String::from_utf8(bytes)
            .map_err(|_| ApiError::bad_request("the body is not text in UTF-8"))?;
        Ok(TextBody { text, _held: held })
    }
}

fn too_large() -> ApiError {
    let message = format!("the body is larger than the limit of {} MiB", MAX_BODY_BYTES >> 20);
    ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, message)
}
