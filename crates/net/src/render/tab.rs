//! Renders one page in a tab of its own.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::LazyLock;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use futures_util::stream::{FuturesUnordered, StreamExt};
use regex::Regex;
use scp_base::error::{Error, Result};
use scp_read::html::{MAX_PAGE_BYTES, page_too_large};
use serde_json::{Value, json};
use tokio::time::{MissedTickBehavior, interval, timeout};
use url::Url;

use super::devtools::browser_ended;
use super::requests::{answer, text_answer, wanted_request};
use super::{Rendered, Renderer, START_LIMIT};
use crate::client::PageRequest;
use crate::{Body, without_credentials};

/// How far the page's clock runs. It skips ahead whenever the page only waits for a timer.
const PAGE_TIME_MS: u32 = 5000;
/// A body that a script never reads stops that clock. Then this much silence ends the wait.
const SILENCE: Duration = Duration::from_secs(10);
/// Workers do not hold the clock up. After this much silence it runs again, for their results.
const WORKER_TIME: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const MAX_REQUESTS: usize = 500;

/// Runs before the page's own scripts.
const PREPARE: &str = include_str!("prepare.js");
/// Defines `serialize`, which gives the page as HTML.
const SERIALIZE: &str = include_str!("serialize.js");

type Relayed = (String, Result<Rc<Body>>);

struct Tab<'a> {
    renderer: &'a Renderer<'a>,
    page: &'a Body,
    /// It is also the id of the main frame.
    target: Value,
    session: String,
    has_page: bool,
    has_new_worker: bool,
    /// The requests that have no answer yet, by id.
    open: HashMap<String, Rc<PageRequest>>,
    answers: FuturesUnordered<LocalBoxFuture<'a, Relayed>>,
    requests: usize,
    failure: Option<Error>,
}

pub async fn render(renderer: &Renderer<'_>, page: &Body) -> Result<Rendered> {
    let devtools = &renderer.browser.devtools;
    // With a context for each, no page sees what another has stored.
    let context = call(renderer, None, "Target.createBrowserContext", json!({})).await?;
    let rendered = async { Tab::open(renderer, page, &context).await?.run().await }.await;
    devtools.send(None, "Target.disposeBrowserContext", context);
    rendered
}

async fn call(
    renderer: &Renderer<'_>,
    session: Option<&str>,
    method: &str,
    params: Value,
) -> Result<Value> {
    let reply = timeout(START_LIMIT, renderer.browser.devtools.call(session, method, params)).await;
    reply.map_err(|_| Error::data("the browser does not answer"))?
}

/// No script can read a closed shadow root, so ours could not either.
fn with_open_shadow_roots(html: &str) -> String {
    static CLOSED: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"(?i)(<template\s[^<>]*shadowrootmode\s*=\s*["']?)closed"#).unwrap()
    });
    CLOSED.replace_all(html, "${1}open").into_owned()
}

impl<'a> Tab<'a> {
    async fn open(renderer: &'a Renderer<'a>, page: &'a Body, context: &Value) -> Result<Self> {
        let context = &context["browserContextId"];
        let no_downloads = json!({"behavior": "deny", "browserContextId": context});
        call(renderer, None, "Browser.setDownloadBehavior", no_downloads).await?;
        let blank = json!({"url": "about:blank", "browserContextId": context});
        let target = call(renderer, None, "Target.createTarget", blank).await?["targetId"].take();
        let attach = json!({"targetId": target, "flatten": true});
        let attached = call(renderer, None, "Target.attachToTarget", attach).await?;
        let session = attached["sessionId"].as_str().unwrap_or_default().to_owned();
        for method in ["Fetch.enable", "Page.enable", "Inspector.enable"] {
            call(renderer, Some(&session), method, json!({})).await?;
        }
        let prepare = json!({"source": PREPARE});
        call(renderer, Some(&session), "Page.addScriptToEvaluateOnNewDocument", prepare).await?;
        Ok(Self {
            renderer,
            page,
            target,
            session,
            has_page: false,
            has_new_worker: false,
            open: HashMap::new(),
            answers: FuturesUnordered::new(),
            requests: 0,
            failure: None,
        })
    }

    async fn run(mut self) -> Result<Rendered> {
        let mut events = self.renderer.browser.devtools.events(&self.session)?;
        self.send("Page.navigate", json!({"url": without_credentials(&self.page.url).as_str()}));
        let limit = self.renderer.client.options().timeout;
        let mut spent = Duration::ZERO;
        let mut silent = Duration::ZERO;
        let mut is_finished = false;
        let mut ticks = interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while spent < limit {
            if (is_finished || silent >= SILENCE) && self.open.is_empty() {
                if !self.has_new_worker {
                    break;
                }
                if silent >= WORKER_TIME {
                    self.has_new_worker = false;
                    is_finished = false;
                    self.run_clock();
                }
            }
            tokio::select! {
                event = events.recv() => {
                    let event = event.ok_or_else(browser_ended)?;
                    silent = Duration::ZERO;
                    is_finished |= event["method"] == "Emulation.virtualTimeBudgetExpired";
                    if let Some(target) = self.handle(&event)? {
                        return Ok(Rendered::Redirect(target));
                    }
                }
                Some((id, body)) = self.answers.next() => {
                    silent = Duration::ZERO;
                    self.deliver(&id, body);
                }
                _ = ticks.tick() => {
                    silent += TICK;
                    // Time that our own pacing takes is not held against the page.
                    if self.open.values().all(|request| request.is_sent()) {
                        spent += TICK;
                    }
                }
            }
        }
        if spent >= limit {
            self.failure.get_or_insert(Error::network("it was still loading after `timeout`"));
        }
        // Requests that are left hold slots of the client.
        self.answers.clear();
        Ok(Rendered::Page { html: self.html(limit).await?, failure: self.failure })
    }

    /// Returns the address that the page goes on to, if it does.
    fn handle(&mut self, event: &Value) -> Result<Option<Url>> {
        let params = &event["params"];
        match event["method"].as_str().unwrap_or_default() {
            "Fetch.requestPaused" => return Ok(self.intercept(params)),
            "Page.frameNavigated" if params["frame"]["id"] == self.target && self.has_page => {
                self.run_clock();
            }
            "Page.javascriptDialogOpening" => {
                self.send("Page.handleJavaScriptDialog", json!({"accept": false}));
            }
            "Inspector.targetCrashed" => {
                return Err(Error::data("the page crashed the browser's tab"));
            }
            _ => {}
        }
        Ok(None)
    }

    fn intercept(&mut self, paused: &Value) -> Option<Url> {
        let id = paused["requestId"].as_str()?;
        let kind = &paused["resourceType"];
        if kind == "Document" && paused["frameId"] == self.target {
            if !std::mem::replace(&mut self.has_page, true) {
                let html = with_open_shadow_roots(&self.page.text());
                self.send("Fetch.fulfillRequest", text_answer(id, "text/html", &html));
                return None;
            }
            self.refuse(id);
            let target = Url::parse(paused["request"]["url"].as_str()?).ok()?;
            let is_reload = target == without_credentials(&self.page.url);
            return (!is_reload && paused["request"]["method"] == "GET").then_some(target);
        }
        if kind == "Stylesheet" {
            // Styles add no text, but some pages stop if they fail to load.
            self.send("Fetch.fulfillRequest", text_answer(id, "text/css", ""));
        } else if let Some(request) = wanted_request(paused) {
            self.has_new_worker |= kind == "Other";
            self.relay(id.to_owned(), request, kind == "Script");
        } else {
            self.refuse(id);
        }
        None
    }

    fn relay(&mut self, id: String, request: PageRequest, is_script: bool) {
        self.requests += 1;
        if self.requests > MAX_REQUESTS {
            let cause = format!("it makes more than the limit of {MAX_REQUESTS} requests");
            return self.deliver(&id, Err(Error::data(cause)));
        }
        let request = Rc::new(request);
        let Renderer { client, scripts, .. } = self.renderer;
        self.open.insert(id.clone(), Rc::clone(&request));
        self.answers.push(Box::pin(async move {
            if is_script {
                (id, scripts.get(client, &request).await)
            } else {
                (id, client.relay(&request).await.map(Rc::new))
            }
        }));
    }

    fn deliver(&mut self, id: &str, body: Result<Rc<Body>>) {
        self.open.remove(id);
        match body {
            Ok(body) => {
                if body.status.as_u16() >= 400 {
                    let error = Error::network(format!("the server answered {}", body.status));
                    self.failure.get_or_insert(error.at(without_credentials(&body.url)));
                }
                self.send("Fetch.fulfillRequest", answer(id, &body));
            }
            Err(error) => {
                tracing::debug!("{error}");
                self.failure.get_or_insert(error);
                self.refuse(id);
            }
        }
    }

    async fn html(&self, limit: Duration) -> Result<String> {
        let script = json!({"expression": format!("(() => {{ {SERIALIZE}; return serialize({MAX_PAGE_BYTES}); }})()")});
        let reply =
            self.renderer.browser.devtools.call(Some(&self.session), "Runtime.evaluate", script);
        let reply = timeout(limit.min(SILENCE), reply).await;
        let reply =
            reply.map_err(|_| Error::data("its scripts were still running after `timeout`"))??;
        match reply["result"]["value"].as_str() {
            Some(html) if html.len() > MAX_PAGE_BYTES => Err(page_too_large()),
            Some(html) if self.has_page => Ok(html.to_owned()),
            _ => Err(Error::data("the browser could not show the page")),
        }
    }

    fn run_clock(&self) {
        let clock = json!({"policy": "pauseIfNetworkFetchesPending", "budget": PAGE_TIME_MS});
        self.send("Emulation.setVirtualTimePolicy", clock);
    }

    fn refuse(&self, id: &str) {
        self.send("Fetch.failRequest", json!({"requestId": id, "errorReason": "Aborted"}));
    }

    fn send(&self, method: &str, params: Value) {
        self.renderer.browser.devtools.send(Some(&self.session), method, params);
    }
}
