//! A connection as hyper sees it, with what hyper lacks: a limit on how long a write may stall,
//! a body for its own refusals, and a close that lets the client read them.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::http::StatusCode;
use memchr::memmem;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio::time::{Sleep, sleep, timeout};

use super::error::{ApiError, JSON};

const WRITE_TIMEOUT: Duration = Duration::from_secs(30);
const LINGER: Duration = Duration::from_secs(5);

pub struct Socket {
    stream: TcpStream,
    /// Runs while the client accepts no data.
    stall: Option<Pin<Box<Sleep>>>,
    /// The status of a response that was held back, to be sent with a body.
    refusal: Option<StatusCode>,
}

impl Socket {
    pub fn new(stream: TcpStream) -> Self {
        // Without it answers are only slower.
        let _ = stream.set_nodelay(true);
        Self { stream, stall: None, refusal: None }
    }

    /// Closing with unread input resets the connection, and a client that is still sending a large
    /// request would lose the answer. So the rest is read and dropped, for a short time.
    pub async fn close(mut self) {
        let closing = async {
            if let Some(status) = self.refusal {
                self.stream.write_all(refusal_with_body(status).as_bytes()).await?;
            }
            self.stream.shutdown().await?;
            tokio::io::copy(&mut self.stream, &mut tokio::io::sink()).await
        };
        // The client may be gone, and then there is no one to tell.
        let _ = timeout(LINGER, closing).await;
    }
}

/// hyper answers a request that it cannot parse by itself. Only those errors have an empty body.
fn bare_refusal(bytes: &[u8]) -> Option<StatusCode> {
    let status = StatusCode::from_bytes(bytes.strip_prefix(b"HTTP/1.1 ")?.get(..3)?).ok()?;
    let is_bare =
        status.is_client_error() && memmem::find(bytes, b"\r\ncontent-length: 0\r\n").is_some();
    is_bare.then_some(status)
}

fn refusal_with_body(status: StatusCode) -> String {
    let message = match status {
        StatusCode::URI_TOO_LONG | StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE => {
            "the address or the headers are too large; an address may have 64 KiB, and POST /api/draft takes a longer text"
        }
        _ => "the request is not valid HTTP",
    };
    let body = ApiError::new(status, message).body();
    format!(
        "HTTP/1.1 {status}\r\ncontent-type: {JSON}\r\ncontent-length: {}\r\nconnection: close\r\n\r\n{body}",
        body.len()
    )
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        if let Some(status) = bare_refusal(bytes) {
            self.refusal = Some(status);
            return Poll::Ready(Ok(bytes.len()));
        }
        if let Poll::Ready(written) = Pin::new(&mut self.stream).poll_write(context, bytes) {
            self.stall = None;
            return Poll::Ready(written);
        }
        let stall = self.stall.get_or_insert_with(|| Box::pin(sleep(WRITE_TIMEOUT)));
        ready!(stall.as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    /// That is left to [`Socket::close`].
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
