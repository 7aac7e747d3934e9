//! The service: tenants send scripts over HTTP, and a pool runs them.
//!
//! | request | what it does |
//! |---|---|
//! | `POST /tenants/NAME` | Runs the body in that tenant's sandbox, which keeps its state. |
//! | `DELETE /tenants/NAME` | Forgets the tenant. |
//! | `POST /batch/COUNT` | Runs the body in so many fresh sandboxes at once, each with its number in `$job`, for an integer. |

use std::net::SocketAddr;
use std::time::Duration;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::routing::post;
use tcl_safe::{Error, Limits, Pool, Sandbox, Template};
use tokio::runtime::Handle;

use crate::http;

const LARGEST_BATCH: u32 = 10_000;

type Answer = Result<String, (StatusCode, String)>;

/// What every tenant starts with. Each worker makes its own.
fn template(limits: Limits, database: SocketAddr) -> Result<Template, Error> {
    let mut sandbox = Sandbox::builder()
        .limits(limits)
        .async_function("price", move |sku: String| async move {
            http::request(database, "POST /", &sku)
                .await
                .map(|reply| reply.body)
                .map_err(|error| error.to_string())
        })
        .async_function("slow_query", |milliseconds: u64| {
            tokio::time::sleep(Duration::from_millis(milliseconds))
        })
        .build()?;
    sandbox.eval("proc total {sku count} {expr {[price $sku] * $count}}")?;
    sandbox.template()
}

pub fn pool(workers: usize, limits: Limits, database: SocketAddr) -> Result<Pool, Error> {
    let tokio = Handle::current();
    Pool::builder()
        .workers(workers)
        // Host functions can then use tokio's timers and sockets.
        .executor(move |worker| tokio.block_on(worker))
        .build(move || template(limits, database))
}

pub fn routes(pool: Pool) -> Router {
    Router::new()
        .route("/tenants/{name}", post(run).delete(forget))
        .route("/batch/{count}", post(run_batch))
        .with_state(pool)
}

/// When a client hangs up, axum drops this future, and that stops the script.
async fn run(State(pool): State<Pool>, Path(name): Path<String>, script: String) -> Answer {
    pool.named(&name).eval(script).await.map_err(refusal)
}

async fn forget(State(pool): State<Pool>, Path(name): Path<String>) -> Answer {
    pool.named(&name).remove().await.map(|existed| existed.to_string()).map_err(refusal)
}

async fn run_batch(State(pool): State<Pool>, Path(count): Path<u32>, script: String) -> Answer {
    if count > LARGEST_BATCH {
        return Err((StatusCode::BAD_REQUEST, format!("a batch has at most {LARGEST_BATCH} jobs")));
    }
    let script = std::sync::Arc::<str>::from(script);
    let start = |job: u32| {
        let script = script.clone();
        pool.run(async move |sandbox| {
            sandbox.set("job", job)?;
            sandbox.eval_as_async::<i64>(&script).await
        })
    };
    // A call is queued at once, so they all run while the first is awaited.
    let replies: Vec<_> = (0..count).map(start).collect();
    let mut results = Vec::new();
    for reply in replies {
        results.push(reply.await.map_err(refusal)?.to_string());
    }
    Ok(results.join("\n"))
}

fn refusal(error: Error) -> (StatusCode, String) {
    let status = match error {
        Error::Full(_) | Error::Closed => StatusCode::SERVICE_UNAVAILABLE,
        Error::Poisoned => StatusCode::INTERNAL_SERVER_ERROR,
        _ => StatusCode::UNPROCESSABLE_ENTITY,
    };
    (status, error.to_string())
}
