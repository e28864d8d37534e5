//! Content keys, which are 128-bit XXH3 hashes, and a least-recently-used cache with a budget.

use std::fmt;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use xxhash_rust::xxh3::Xxh3;

/// Equal keys mean equal results: at 128 bits, a collision is less likely than a memory fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ContentKey(u128);

impl ContentKey {
    pub fn of(content: impl Hash) -> Self {
        let mut hasher = Xxh3::new();
        content.hash(&mut hasher);
        Self(hasher.digest128())
    }

    /// For what outlives the process: it changes with the program's own algorithms.
    pub fn persistent(self) -> Self {
        Self::of((self, env!("OROGEN_ALGORITHMS")))
    }
}

impl fmt::Display for ContentKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

pub struct Cache<V> {
    entries: LruCache<ContentKey, (V, usize)>,
    spent: usize,
    budget: usize,
}

impl<V: Clone> Cache<V> {
    pub fn new(budget: usize) -> Self {
        Self { entries: LruCache::unbounded(), spent: 0, budget }
    }

    pub fn get(&mut self, key: ContentKey) -> Option<V> {
        self.entries.get(&key).map(|(value, _)| value.clone())
    }

    /// For entries that all cost 1.
    pub fn get_or_make(&mut self, key: ContentKey, make: impl FnOnce() -> V) -> V {
        self.get(key).unwrap_or_else(|| self.insert(key, make(), 1))
    }

    /// The newest entry is kept even if it alone is over the budget. Hands the value back.
    pub fn insert(&mut self, key: ContentKey, value: V, cost: usize) -> V {
        self.spent += cost;
        self.spent -= self.entries.put(key, (value.clone(), cost)).map_or(0, |(_, cost)| cost);
        while self.spent > self.budget && self.entries.len() > 1 {
            self.spent -= self.entries.pop_lru().map_or(0, |(_, (_, cost))| cost);
        }
        value
    }
}

/// A value that several threads hold. A panic in one leaves it usable by the others.
#[derive(Default)]
pub struct Shared<T>(Arc<Mutex<T>>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Arc::new(Mutex::new(value)))
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// A [`Cache`] that several threads use. It is never locked while a value is being made.
#[derive(Clone)]
pub struct SharedCache<V>(Shared<Cache<V>>);

impl<V: Clone> SharedCache<V> {
    pub fn new(budget: usize) -> Self {
        Self(Shared::new(Cache::new(budget)))
    }

    pub fn get(&self, key: ContentKey) -> Option<V> {
        self.0.lock().get(key)
    }

    /// For entries that all cost 1.
    pub fn get_or_make(&self, key: ContentKey, make: impl FnOnce() -> V) -> V {
        self.get(key).unwrap_or_else(|| self.insert(key, make(), 1))
    }

    pub fn insert(&self, key: ContentKey, value: V, cost: usize) -> V {
        self.0.lock().insert(key, value, cost)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cache_keeps_what_was_used_last_within_its_budget() {
        let mut cache = Cache::new(10);
        for number in [1, 2] {
            cache.insert(ContentKey::of(number), number, 4);
        }
        cache.get(ContentKey::of(1));
        cache.insert(ContentKey::of(3), 3, 4);
        assert_eq!([1, 2, 3].map(|number| cache.get(ContentKey::of(number))), [Some(1), None, Some(3)]);
    }
}
