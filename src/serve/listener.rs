//! Listens on a port, and serves each connection until Ctrl-C.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use scp_base::context::Context;
use scp_base::error::{Error, ErrorKind, Result};
use scp_base::message::Wording;
use scp_net::interrupt::run_interruptibly;
use scp_service::collection::Collection;

use super::guard::OwnHosts;
use super::routes::router;
use super::socket::Socket;

/// It also ends a connection that is idle between requests.
const HEADER_TIMEOUT: Duration = Duration::from_secs(15);
/// Accepting fails while the process is out of file descriptors. That passes as connections end.
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

pub struct Listener {
    listener: TcpListener,
    address: SocketAddr,
    host: String,
}

impl Listener {
    pub fn bind(host: &str, port: u16) -> Result<Self> {
        let host = host.trim_matches(['[', ']']);
        let bind = || {
            let listener = TcpListener::bind((host, port))?;
            listener.set_nonblocking(true)?;
            Ok(Self { address: listener.local_addr()?, listener, host: host.into() })
        };
        bind().map_err(|cause: io::Error| {
            let error = |cause: &str| {
                Error::network(format!("cannot listen on port {port} of {host:?}: {cause}"))
            };
            let other_port = "choose another with `port`; `port=0` picks a free one";
            match cause.kind() {
                io::ErrorKind::AddrInUse => error("the port is in use").with_hint(other_port),
                io::ErrorKind::PermissionDenied => error("permission denied").with_hint(other_port),
                _ => error(&cause.to_string())
                    .with_hint("`host` must be an address of this machine, such as 127.0.0.1"),
            }
        })
    }

    /// One that a browser on this machine can open.
    fn url(&self) -> String {
        let mut address = self.address;
        match address {
            SocketAddr::V4(bound) if bound.ip().is_unspecified() => {
                address.set_ip(Ipv4Addr::LOCALHOST.into())
            }
            SocketAddr::V6(bound) if bound.ip().is_unspecified() => {
                address.set_ip(Ipv6Addr::LOCALHOST.into())
            }
            _ => {}
        }
        format!("http://{address}")
    }

    /// `announce` gets the address, once requests are answered and Ctrl-C is a normal end.
    pub fn serve(
        self,
        collection: Collection,
        wording: &'static (dyn Wording + Sync),
        context: &Context,
        announce: impl FnOnce(&str) -> Result<()>,
    ) -> Result<()> {
        let url = self.url();
        let address = self.address.ip();
        if !address.is_loopback() {
            tracing::warn!(
                "anyone who can reach {} can read the corpus; there is no password",
                self.address
            );
        }
        let router = router(collection, wording, context, OwnHosts { name: self.host, address });
        let result = run_interruptibly(context, async {
            let listener = tokio::net::TcpListener::from_std(self.listener)
                .map_err(|cause| Error::network(format!("cannot listen on {url}: {cause}")))?;
            announce(&url)?;
            loop {
                match listener.accept().await {
                    Ok((stream, _)) => {
                        tokio::spawn(serve_connection(Socket::new(stream), router.clone()));
                    }
                    Err(cause) => {
                        tracing::debug!("cannot accept a connection: {cause}");
                        tokio::time::sleep(ACCEPT_PAUSE).await;
                    }
                }
            }
        });
        match result {
            Err(error) if error.kind() == ErrorKind::Interrupted => Ok(()),
            other => other,
        }
    }
}

async fn serve_connection(mut socket: Socket, router: Router) {
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(HEADER_TIMEOUT)
        .serve_connection(TokioIo::new(&mut socket), TowerToHyperService::new(router));
    if let Err(cause) = connection.await {
        tracing::debug!("a connection ended: {cause}");
    }
    socket.close().await;
}
