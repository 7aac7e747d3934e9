//! Async calls: slices, waits, host functions and the pool.
#![cfg(all(feature = "async", feature = "chan", feature = "regexp", feature = "oo", feature = "zlib"))]

#[path = "../corpus/mod.rs"]
mod corpus;
mod functions;
mod polling;
mod pool;
mod slices;
mod waits;
mod whole_corpus;
