//! Spreading work over the threads, and still getting its results in order.

use std::ops::{Deref, DerefMut, Range};
use std::sync::Mutex;

use rayon::prelude::*;

use crate::error::Result;

/// A result, after the index of the state that made it.
pub type ByWorker<T> = (usize, T);

/// Each thread takes the next item as it gets free, and works on it with a state of its own.
///
/// Returns the states, and the results in the items' order. Of several errors, the earliest item's
/// is returned, as it would be on one thread.
pub fn map_with_state<I, S: Send, T: Send>(
    items: impl Iterator<Item = Result<I>> + Send,
    new_state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, I) -> Result<T> + Sync,
) -> Result<(Vec<S>, Vec<ByWorker<T>>)> {
    let queue = Mutex::new(Some(items.enumerate()));
    let next = || {
        let mut queue = queue.lock().unwrap();
        let next = queue.as_mut()?.next();
        if !matches!(next, Some((_, Ok(_)))) {
            *queue = None;
        }
        next
    };
    let workers = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1).map(|worker| {
        let mut state = new_state();
        let mut results = Vec::new();
        while let Some((position, item)) = next() {
            let result = item.and_then(|item| work(&mut state, item));
            if result.is_err() {
                *queue.lock().unwrap() = None;
            }
            results.push((position, result.map(|result| (worker, result))));
        }
        (state, results)
    });
    let (states, results): (Vec<_>, Vec<_>) = workers.unzip();
    let mut results: Vec<_> = results.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(position, _)| *position);
    Ok((states, results.into_iter().map(|(_, result)| result).collect::<Result<_>>()?))
}

/// Produces `0..count` in ranges of `step` on all threads, while this thread consumes the ranges
/// before them. Only a few results are in memory at a time.
pub fn stream<T: Send, E>(
    count: usize,
    step: usize,
    produce: impl Fn(Range<usize>) -> T + Sync,
    mut consume: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let step = step.max(1);
    let round = step * rayon::current_num_threads() * 4;
    let mut ready = Vec::new();
    for first in (0..count).step_by(round) {
        let earlier = std::mem::take(&mut ready);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                let starts = (first..count.min(first + round)).into_par_iter().step_by(step);
                ready = starts.map(|start| produce(start..count.min(start + step))).collect();
            });
            earlier.into_iter().try_for_each(&mut consume)
        })?;
    }
    ready.into_iter().try_for_each(consume)
}

/// Buffers and caches that outlive any one parallel loop. There are as many as were ever in use at once.
#[derive(Default)]
pub struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    /// One that no other thread is using.
    pub fn get(&self) -> Pooled<'_, T> {
        let free = self.0.lock().unwrap().pop();
        Pooled { pool: self, value: Some(free.unwrap_or_default()) }
    }
}

/// Goes back to its pool when it is dropped.
pub struct Pooled<'a, T> {
    pool: &'a Pool<T>,
    value: Option<T>,
}

impl<T> Deref for Pooled<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("it is there until the drop")
    }
}

impl<T> DerefMut for Pooled<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("it is there until the drop")
    }
}

impl<T> Drop for Pooled<'_, T> {
    fn drop(&mut self) {
        self.pool.0.lock().unwrap().extend(self.value.take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn the_earliest_error_wins() {
        let fail_from_50 =
            |(): &mut (), n: usize| if n < 50 { Ok(n) } else { Err(Error::data(n.to_string())) };
        assert_eq!(
            map_with_state((0..99).map(Ok), || (), fail_from_50).unwrap_err().to_string(),
            "50"
        );
    }

    #[test]
    fn a_stream_keeps_its_order() {
        let mut seen = Vec::new();
        let keep = |range: Range<usize>| {
            seen.extend(range);
            Ok::<_, ()>(())
        };
        stream(1000, 7, |range| range, keep).unwrap();
        assert_eq!(seen, (0..1000).collect::<Vec<_>>());
    }
}
