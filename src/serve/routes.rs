//! Which address gives which answer, and on which workers it is made.

use std::sync::{Arc, OnceLock};

use axum::Router;
use axum::body::Body;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use percent_encoding::percent_decode_str;
use rayon::{ThreadPool, ThreadPoolBuilder};
use scp_base::context::Context;
use scp_base::error::{self, Error};
use scp_base::message::Wording;
use scp_service::collection::Collection;
use scp_service::search::{self, Download, SearchRequest};
use serde::Serialize;

use super::assets::ASSETS;
use super::body::BodyReader;
use super::error::{ApiError, JSON};
use super::explore::{LastTopics, Question, VIEWS, View};
use super::guard::{OwnHosts, guard};
use super::jobs::Jobs;
use super::params::{Pairs, SEARCH_NAMES};
use super::workers::Workers;

const DOCUMENTS: &str = "/api/documents/";
/// Each slow job uses all cores by itself. With two, one long job does not hold up the rest.
const SLOW_WORKERS: usize = 2;

type Reply = Result<Response, ApiError>;
type Shared = State<Arc<Server>>;

/// Jobs of different lengths wait in different queues, so that typing never waits for a draft.
struct Server {
    collection: Arc<Collection>,
    context: Context,
    /// Words the settings in an error as the user of the server knows them.
    wording: &'static (dyn Wording + Sync),
    quick: Workers,
    slow: Workers,
    /// One worker each, so that nothing is loaded twice.
    loading_semantic: Workers,
    loading_hybrid: Workers,
    exploring: Workers,
    /// Exploring has threads of its own, so that no search waits behind its tasks.
    exploring_threads: OnceLock<Option<ThreadPool>>,
    jobs: Jobs,
    last_topics: LastTopics,
    bodies: BodyReader,
}

pub fn router(
    collection: Collection,
    wording: &'static (dyn Wording + Sync),
    context: &Context,
    hosts: OwnHosts,
) -> Router {
    let server = Server {
        collection: Arc::new(collection),
        context: context.without_progress(),
        wording,
        quick: Workers::new(rayon::current_num_threads().max(2)),
        slow: Workers::new(SLOW_WORKERS),
        loading_semantic: Workers::new(1),
        loading_hybrid: Workers::new(1),
        exploring: Workers::new(SLOW_WORKERS),
        exploring_threads: OnceLock::new(),
        jobs: Jobs::default(),
        last_topics: LastTopics::default(),
        bodies: BodyReader::new(),
    };
    let mut router = Router::new()
        .route("/api/search", get(search))
        .route(&format!("{DOCUMENTS}{{*id}}"), get(document))
        .route("/api/draft", post(draft))
        .route("/api/corpus", get(corpus))
        .route("/api/browse", get(browse))
        .route("/api/article", get(article))
        .route("/api/keyphrases", get(keyphrases))
        .route("/api/progress", get(progress));
    for view in VIEWS {
        router = router
            .route(&format!("/api/{}", view.0), get(move |server, uri| explore(server, uri, view)));
    }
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
    fn refusal(&self, error: &Error) -> ApiError {
        ApiError::from_error(error, self.wording)
    }

    fn search_request(&self, pairs: &Pairs) -> Result<SearchRequest, ApiError> {
        pairs.search_request(self.collection.default_method()).map_err(|error| self.refusal(&error))
    }

    async fn run<T: Send + 'static>(
        &self,
        workers: &Workers,
        job: impl FnOnce(&Collection, &Context) -> error::Result<T> + Send + 'static,
    ) -> Result<T, ApiError> {
        let collection = Arc::clone(&self.collection);
        let context = self.context.clone();
        let result = workers.run(move || Ok(job(&collection, &context))).await?;
        result.map_err(|error| self.refusal(&error))
    }

    /// Makes `method` ready, and returns the workers for a search with it.
    async fn prepare(&self, method: search::Method) -> Result<&Workers, ApiError> {
        let loader = match method {
            search::Method::Semantic => &self.loading_semantic,
            search::Method::Hybrid => &self.loading_hybrid,
            _ => return Ok(&self.quick),
        };
        self.run(loader, move |collection, context| {
            collection.searcher().prepare(method, Download::Never, context)
        })
        .await?;
        Ok(&self.slow)
    }
}

fn reply(answer: &impl Serialize) -> error::Result<Response> {
    let body = serde_json::to_vec(answer)
        .map_err(|cause| Error::io("write", "the answer".as_ref(), cause.into()))?;
    Ok(([(CONTENT_TYPE, JSON)], body).into_response())
}

async fn search(State(server): Shared, uri: Uri) -> Reply {
    let pairs = Pairs::parse(uri.query());
    let request = server.search_request(&pairs)?;
    let subject = pairs.subject().map_err(|error| server.refusal(&error))?;
    let workers = server.prepare(request.method).await?;
    let job = move |collection: &Collection, context: &Context| {
        let mut answer = collection.searcher().search(&subject, &request, context)?;
        answer.notes.extend(pairs.notes_on_unknown(SEARCH_NAMES));
        reply(&answer)
    };
    server.run(workers, job).await
}

async fn document(State(server): Shared, uri: Uri) -> Reply {
    let encoded = uri.path().strip_prefix(DOCUMENTS).unwrap_or_default();
    let id = percent_decode_str(encoded).decode_utf8_lossy().into_owned();
    server
        .run(&server.quick, move |collection, context| reply(&collection.document(&id, context)?))
        .await
}

async fn draft(State(server): Shared, uri: Uri, headers: HeaderMap, body: Body) -> Reply {
    let request = server.search_request(&Pairs::parse(uri.query()))?;
    if headers.get(CONTENT_TYPE).is_some_and(|value| value.as_bytes().starts_with(b"multipart/")) {
        let message = "the body must be the text itself, not a form with a file";
        return Err(ApiError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    }
    let body = server.bodies.read(body).await?;
    if body.text().trim().is_empty() {
        return Err(ApiError::bad_request("the draft has no text; send it as the request's body"));
    }
    server.prepare(request.method).await?;
    server
        .run(&server.slow, move |collection, context| {
            reply(&collection.draft(body.text(), &request, context)?)
        })
        .await
}

async fn corpus(State(server): Shared) -> Reply {
    server.run(&server.quick, |collection, _| reply(&collection.describe())).await
}

async fn browse(State(server): Shared, uri: Uri) -> Reply {
    let request = server.search_request(&Pairs::parse(uri.query()))?;
    server.run(&server.quick, move |collection, _| reply(&collection.list(&request)?)).await
}

async fn article(State(server): Shared, uri: Uri) -> Reply {
    let pairs = Pairs::parse(uri.query());
    server
        .run(&server.quick, move |collection, context| {
            reply(&collection.article(pairs.required_id()?, context)?)
        })
        .await
}

async fn keyphrases(State(server): Shared, uri: Uri) -> Reply {
    let pairs = Pairs::parse(uri.query());
    server
        .run(&server.slow, move |collection, context| {
            reply(&collection.keyphrases(pairs.required_id()?, context)?)
        })
        .await
}

async fn explore(State(server): Shared, uri: Uri, (name, view): (&'static str, View)) -> Reply {
    let pairs = Pairs::parse(uri.query());
    let ticket = server.jobs.start(pairs.get("job"));
    let job = Arc::clone(&ticket.job);
    let context = ticket.context.clone();
    let shared = Arc::clone(&server);
    let work = move |collection: &Collection, _: &Context| {
        let question = Question {
            name,
            pairs: &pairs,
            collection,
            last_topics: &shared.last_topics,
            job: &job,
            context: &context,
        };
        let start_threads =
            || ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build().ok();
        match shared.exploring_threads.get_or_init(start_threads) {
            Some(threads) => threads.install(|| view(&question)),
            None => view(&question),
        }
    };
    server.run(&server.exploring, work).await
}

async fn progress(State(server): Shared, uri: Uri) -> Reply {
    let progress = server.jobs.progress(Pairs::parse(uri.query()).get("job").unwrap_or_default());
    reply(&progress).map_err(|error| server.refusal(&error))
}
