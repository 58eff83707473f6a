//! The progress of long requests, which a page asks for while it waits.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use scp_base::context::{Context, Diagnostic, Level, Listener};
use serde::Serialize;

/// By the name that the client gave it, each job that is running or waiting.
#[derive(Default)]
pub struct Jobs(Mutex<HashMap<String, Arc<Job>>>);

#[derive(Default)]
pub struct Job {
    progress: Mutex<Progress>,
    notes: Mutex<Vec<String>>,
}

#[derive(Clone, Default, Serialize)]
pub struct Progress {
    /// Null before the job has started.
    step: Option<String>,
    done: u64,
    total: Option<u64>,
}

/// Dropping it cancels the job, as happens when its client leaves.
pub struct Ticket<'a> {
    jobs: &'a Jobs,
    name: Option<String>,
    pub job: Arc<Job>,
    pub context: Context,
}

impl Jobs {
    pub fn start(&self, name: Option<&str>) -> Ticket<'_> {
        let job = Arc::<Job>::default();
        self.0.lock().unwrap().extend(name.map(|name| (name.to_owned(), Arc::clone(&job))));
        Ticket { jobs: self, name: name.map(String::from), context: Context::new(job.clone()), job }
    }

    /// A job that has ended, or has not arrived yet, has no step.
    pub fn progress(&self, name: &str) -> Progress {
        let jobs = self.0.lock().unwrap();
        jobs.get(name).map(|job| job.progress.lock().unwrap().clone()).unwrap_or_default()
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        self.context.cancel().request();
        if let Some(name) = &self.name {
            self.jobs.0.lock().unwrap().remove(name);
        }
    }
}

impl Job {
    pub fn notes(&self) -> Vec<String> {
        self.notes.lock().unwrap().clone()
    }
}

impl Listener for Job {
    fn begin(&self, step: &str, total: Option<u64>) {
        *self.progress.lock().unwrap() = Progress { step: Some(step.into()), done: 0, total };
    }

    fn advance(&self, units: u64) {
        self.progress.lock().unwrap().done += units;
    }

    /// Hints name flags, which a page does not have.
    fn report(&self, Diagnostic { level, notice, .. }: Diagnostic) {
        if level != Level::Detail {
            self.notes.lock().unwrap().push(notice.fact.to_string());
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_job_shows_its_progress_and_stops_when_its_client_leaves() {
        let jobs = Jobs::default();
        let ticket = jobs.start(Some("a"));
        let context = ticket.context.clone();
        context.begin("reading", Some(9));
        context.advance(4);
        assert_eq!(json!(jobs.progress("a")), json!({"step": "reading", "done": 4, "total": 9}));
        drop(ticket);
        assert!(context.check().is_err() && jobs.progress("a").step.is_none());
    }
}
