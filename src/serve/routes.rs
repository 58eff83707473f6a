//! Which address gives which answer, and on which workers it is made.

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use percent_encoding::percent_decode_str;
use serde::Serialize;
use serde_json::json;

use super::app::{App, KEYPHRASES};
use super::assets::ASSETS;
use super::body::BodyReader;
use super::error::{ApiError, JSON};
use super::guard::{OwnHosts, guard};
use super::methods::MethodName;
use super::params::Params;
use super::workers::Workers;

const DOCUMENTS: &str = "/api/documents/";
/// Each slow job uses all cores by itself. With two, one long job does not hold up the rest.
const SLOW_WORKERS: usize = 2;

type Reply = Result<Response, ApiError>;
type Shared = State<Arc<Server>>;

/// Jobs of different lengths wait in different queues, so that typing never waits for a draft.
struct Server {
    app: Arc<App>,
    quick: Workers,
    slow: Workers,
    /// One worker each, so that nothing is loaded twice.
    loading_semantic: Workers,
    loading_hybrid: Workers,
    bodies: BodyReader,
}

pub fn router(app: App, hosts: OwnHosts) -> Router {
    let server = Server {
        app: Arc::new(app),
        quick: Workers::new(rayon::current_num_threads().max(2)),
        slow: Workers::new(SLOW_WORKERS),
        loading_semantic: Workers::new(1),
        loading_hybrid: Workers::new(1),
        bodies: BodyReader::new(),
    };
    let mut router = Router::new()
        .route("/api/search", get(search))
        .route(&format!("{DOCUMENTS}{{*id}}"), get(document))
        .route("/api/draft", post(draft))
        .route("/api/corpus", get(corpus))
        .route("/api/browse", get(browse))
        .route("/api/article", get(article))
        .route("/api/keyphrases", get(keyphrases));
    for &(path, content_type, content) in ASSETS {
        router = router
            .route(path, get(move || async move { ([(CONTENT_TYPE, content_type)], content) }));
    }
    router
        .fallback(async || ApiError::not_found("there is nothing at this address"))
        .method_not_allowed_fallback(async |method: Method| {
            ApiError::new(
                StatusCode::METHOD_NOT_ALLOWED,
                format!("this address does not take {method}"),
            )
        })
        .layer(from_fn_with_state(Arc::new(hosts), guard))
        .with_state(Arc::new(server))
}

impl Server {
    fn params(&self, uri: &Uri) -> Result<Params, ApiError> {
        Params::parse(uri.query(), self.app.settings.method)
    }

    async fn run<T: Send + 'static>(
        &self,
        workers: &Workers,
        job: impl FnOnce(&App) -> Result<T, ApiError> + Send + 'static,
    ) -> Result<T, ApiError> {
        let app = Arc::clone(&self.app);
        let result = workers.run(move || job(&app)).await;
        result.map_err(|it| ApiError::new(it.status, (self.app.settings.wording)(&it.message)))
    }

    /// Makes `method` ready, and returns the workers for a search with it.
    async fn prepare(&self, method: MethodName) -> Result<&Workers, ApiError> {
        let loader = match method {
            MethodName::Bm25 | MethodName::Tfidf => return Ok(&self.quick),
            MethodName::Semantic => &self.loading_semantic,
            MethodName::Hybrid => &self.loading_hybrid,
        };
        self.run(loader, move |app| Ok(app.methods.load_on_request(method, &app.index)?)).await?;
        Ok(&self.slow)
    }
}

fn reply(value: &impl Serialize) -> Reply {
    let body = serde_json::to_vec(value).map_err(|cause| ApiError::internal(cause.to_string()))?;
    Ok(([(CONTENT_TYPE, JSON)], body).into_response())
}

async fn search(State(server): Shared, uri: Uri) -> Reply {
    let params = server.params(&uri)?;
    let workers = server.prepare(params.method).await?;
    server.run(workers, move |app| reply(&app.search(&params)?)).await
}

async fn document(State(server): Shared, uri: Uri) -> Reply {
    let encoded = uri.path().strip_prefix(DOCUMENTS).unwrap_or_default();
    let id = percent_decode_str(encoded).decode_utf8_lossy().into_owned();
    let job =
        move |app: &App| reply(&crate::json::document(&app.documents[app.row(&id)?], &app.layout));
    server.run(&server.quick, job).await
}

async fn draft(State(server): Shared, uri: Uri, headers: HeaderMap, body: Body) -> Reply {
    let params = server.params(&uri)?;
    if headers.get(CONTENT_TYPE).is_some_and(|it| it.as_bytes().starts_with(b"multipart/")) {
        let message = "the body must be the text itself, not a form with a file";
        return Err(ApiError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    let body = server.bodies.read(body).await?;
    server.prepare(params.method).await?;
    server.run(&server.slow, move |app| reply(&app.draft(body.text(), &params)?)).await
}

async fn corpus(State(server): Shared) -> Reply {
    server.run(&server.quick, |app| reply(&app.describe())).await
}

async fn browse(State(server): Shared, uri: Uri) -> Reply {
    let params = server.params(&uri)?;
    server.run(&server.quick, move |app| reply(&app.browse(&params)?)).await
}

async fn article(State(server): Shared, uri: Uri) -> Reply {
    let params = server.params(&uri)?;
    server.run(&server.quick, move |app| reply(&app.article(app.row(params.required_id()?)?))).await
}

async fn keyphrases(State(server): Shared, uri: Uri) -> Reply {
    let params = server.params(&uri)?;
    let job = move |app: &App| {
        let document = &app.documents[app.row(params.required_id()?)?];
        let keywords = app.phrase_ranker()?.keyphrases(document.texts.clone(), KEYPHRASES)?;
        reply(&json!({"id": document.record.id, "keywords": keywords}))
    };
    server.run(&server.slow, job).await
}
