//! The DevTools protocol over a pipe: JSON messages, each ended by a zero byte.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use scp_base::error::{Error, Result};
use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::sync::oneshot;

pub struct DevTools {
    outgoing: mpsc::Sender<String>,
    /// `None` once the browser has ended.
    routes: Arc<Mutex<Option<Routes>>>,
    next_id: AtomicU64,
}

/// Who waits for which messages.
#[derive(Default)]
struct Routes {
    replies: HashMap<u64, oneshot::Sender<Value>>,
    sessions: HashMap<String, UnboundedSender<Value>>,
}

impl DevTools {
    /// Pipes block, so each end has a thread.
    pub fn new(mut input: impl Write + Send + 'static, output: impl Read + Send + 'static) -> Self {
        let (outgoing, queue) = mpsc::channel::<String>();
        thread::spawn(move || {
            queue.iter().try_for_each(|message| input.write_all(message.as_bytes()))
        });
        let routes = Arc::new(Mutex::new(Some(Routes::default())));
        let shared = Arc::clone(&routes);
        thread::spawn(move || {
            for bytes in BufReader::new(output).split(0).map_while(Result::ok) {
                if let Ok(message) = serde_json::from_slice(&bytes)
                    && let Some(routes) = &mut *shared.lock().unwrap()
                {
                    routes.deliver(message);
                }
            }
            *shared.lock().unwrap() = None;
        });
        Self { outgoing, routes, next_id: AtomicU64::new(1) }
    }

    pub fn check(&self) -> Result<()> {
        self.with_routes(|_| ())
    }

    /// Sends a command to a tab's session, or else to the browser, and ignores the reply.
    pub fn send(&self, session: Option<&str>, method: &str, params: Value) {
        self.write(self.next_id.fetch_add(1, Ordering::Relaxed), session, method, params);
    }

    pub async fn call(&self, session: Option<&str>, method: &str, params: Value) -> Result<Value> {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        let (sender, reply) = oneshot::channel();
        self.with_routes(|routes| routes.replies.insert(id, sender))?;
        self.write(id, session, method, params);
        let mut reply = reply.await.map_err(|_| browser_ended())?;
        match reply["error"]["message"].as_str() {
            Some(cause) => Err(Error::data(format!("the browser refused {method}: {cause}"))),
            None => Ok(reply["result"].take()),
        }
    }

    pub fn events(&self, session: &str) -> Result<UnboundedReceiver<Value>> {
        let (sender, events) = unbounded_channel();
        self.with_routes(|routes| {
            routes.sessions.retain(|_, listener| !listener.is_closed());
            routes.sessions.insert(session.to_owned(), sender);
        })?;
        Ok(events)
    }

    fn write(&self, id: u64, session: Option<&str>, method: &str, params: Value) {
        let mut message = json!({"id": id, "method": method});
        message["params"] = params;
        if let Some(session) = session {
            message["sessionId"] = session.into();
        }
        // If the browser has ended, the reading thread reports it.
        let _ = self.outgoing.send(format!("{message}\0"));
    }

    fn with_routes<T>(&self, change: impl FnOnce(&mut Routes) -> T) -> Result<T> {
        self.routes.lock().unwrap().as_mut().map(change).ok_or_else(browser_ended)
    }
}

impl Routes {
    fn deliver(&mut self, message: Value) {
        if let Some(id) = message["id"].as_u64() {
            if let Some(caller) = self.replies.remove(&id) {
                let _ = caller.send(message);
            }
        } else if let Some(tab) = message["sessionId"].as_str().and_then(|id| self.sessions.get(id))
        {
            let _ = tab.send(message);
        }
    }
}

pub fn browser_ended() -> Error {
    Error::data("the browser ended unexpectedly")
        .with_hint("run the same command again to continue")
}
