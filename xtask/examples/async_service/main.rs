//! A multi-tenant HTTP service on tokio and axum. It loads itself over loopback, prints what it
//! measured, and exits. `service.rs` is the part to copy.
//!
//! `cargo run --release -p xtask --features async --example async_service`

mod http;
mod service;

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use axum::Router;
use axum::routing::post;
use rustix::time::{ClockId, clock_gettime};
use tcl_safe::{Limits, Pool};
use tokio::task::JoinSet;
use tokio::time::sleep;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const CALLS: usize = 10_000;
const TIMED_OUT: &str = "time limit exceeded";
const RUNAWAYS: [&str; 3] = [
    "while 1 {}",
    "for {set i 0} {$i < 300000} {incr i} {lappend words w[expr {$i * 7919 % 300007}]}
     while 1 {lsort -dictionary $words}",
    "set text [string repeat ab 2000000]; while 1 {regexp {(a|b)*(ab){20}c} $text}",
];

/// A running service, as its load sees it.
#[derive(Clone)]
struct Client {
    address: SocketAddr,
    pool: Pool,
}

impl Client {
    async fn start(workers: usize, time: Duration) -> Result<Self> {
        let prices = post(async |sku: String| if sku == "tea" { "3" } else { "5" });
        let database = http::serve(Router::new().route("/", prices)).await?;
        let pool = service::pool(workers, Limits::new().time(time), database)?;
        Ok(Self { address: http::serve(service::routes(pool.clone())).await?, pool })
    }

    /// The time that a request takes, if it has the `expected` answer.
    async fn time(&self, line: &str, script: &str, expected: &str) -> Result<Duration> {
        let start = Instant::now();
        let reply = http::request(self.address, line, script).await?;
        if reply.body != expected {
            return Err(format!("{line} gave {}: {:.200}", reply.status, reply.body).into());
        }
        Ok(start.elapsed())
    }

    /// Leaves a request running until `tasks` is dropped. None of these is meant to end.
    fn leave_running(&self, tasks: &mut JoinSet<Result<Duration>>, line: String, script: &'static str) {
        let client = self.clone();
        tasks.spawn(async move { client.time(&line, script, "no answer").await });
    }
}

/// Fails if one of the requests that were left running has ended.
fn check_running(tasks: &mut JoinSet<Result<Duration>>) -> Result<()> {
    tasks.try_join_next().map_or(Ok(()), |ended| ended?.map(drop))
}

async fn tenants(client: &Client) -> Result<()> {
    for (line, script, expected) in [
        ("POST /tenants/ada", "incr spent [total tea 4]", "12"),
        ("POST /tenants/bob", "incr spent [total cake 1]", "5"),
        ("POST /tenants/ada", "incr spent [total cake 2]", "22"),
        ("POST /tenants/bob", "exec ls", "invalid command name \"exec\""),
        ("DELETE /tenants/ada", "", "true"),
        ("DELETE /tenants/bob", "", "true"),
    ] {
        client.time(line, script, expected).await?;
        println!("{line:22}{script:28}{expected}");
    }
    Ok(())
}

async fn many_calls(client: &Client) -> Result<()> {
    let (line, jobs) = (format!("POST /batch/{CALLS}"), (0..CALLS).map(|job| job.to_string()));
    let start = processor_time()?;
    let time = client.time(&line, "slow_query 100; set job", &jobs.collect::<Vec<_>>().join("\n")).await?;
    let (time, spent) = (time.as_millis(), (processor_time()? - start).as_millis());
    println!(
        "\n{CALLS} calls at once, each waiting 100 ms, end within {time} ms, for {spent} ms of processor time"
    );

    // The first of those may end before the last begins. These wait until they are dropped.
    let mut batch = JoinSet::new();
    client.leave_running(&mut batch, line, "slow_query 1000000");
    while client.pool.occupancy().sandboxes < CALLS {
        check_running(&mut batch)?;
        sleep(Duration::from_millis(100)).await;
    }
    if let Some(resident) = resident_kib() {
        println!(
            "with all paused, the whole process is resident in {:.1} KiB for each",
            resident / CALLS as f64
        );
    }
    Ok(())
}

fn processor_time() -> Result<Duration> {
    Ok(clock_gettime(ClockId::ProcessCPUTime).try_into()?)
}

/// Only Linux tells.
fn resident_kib() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

async fn beside_runaways(client: &Client) -> Result<()> {
    let mut runaways = JoinSet::new();
    for (number, script) in RUNAWAYS.iter().cycle().take(16).enumerate() {
        client.leave_running(&mut runaways, format!("POST /tenants/runaway{number}"), script);
    }
    // Requests come at a steady pace, so that a stall is met by all that it would hold up.
    let (mut pace, mut requests) = (tokio::time::interval(Duration::from_millis(5)), JoinSet::new());
    for number in 0..1000 {
        pace.tick().await;
        let (client, line) = (client.clone(), format!("POST /tenants/short{}", number % 50));
        requests.spawn(async move { client.time(&line, "lsort {c a b}", "a b c").await });
    }
    let mut times = requests.join_all().await.into_iter().collect::<Result<Vec<_>>>()?;
    check_running(&mut runaways)?;
    times.sort();
    let [median, high, worst] = [50, 99, 100].map(|percent| times[times.len() * percent / 100 - 1]);
    println!(
        "beside 16 runaways on one worker, a short request takes {median:.1?}; \
         99th percentile {high:.1?}, worst {worst:.1?}"
    );
    Ok(())
}

async fn deadlines(client: &Client, limit: Duration) -> Result<()> {
    let mut worst = Duration::ZERO;
    for _ in 0..20 {
        worst = worst.max(client.time("POST /tenants/slow", "slow_query 1000000", TIMED_OUT).await?);
    }
    println!("a deadline ends a pending host call within {:.1?}, at worst", worst.saturating_sub(limit));
    Ok(())
}

async fn load() -> Result<()> {
    let (long, short) = (Duration::from_secs(120), Duration::from_millis(50));
    let client = Client::start(std::thread::available_parallelism()?.into(), long).await?;
    tenants(&client).await?;
    many_calls(&client).await?;
    client.pool.shutdown().await;

    let client = Client::start(1, long).await?;
    beside_runaways(&client).await?;
    client.pool.shutdown().await;

    let client = Client::start(1, short).await?;
    deadlines(&client, short).await?;
    client.pool.shutdown().await;
    Ok(())
}

fn main() -> Result<()> {
    if cfg!(debug_assertions) {
        println!("This build is not optimised. For figures that mean something, add --release.\n");
    }
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(load())
}
