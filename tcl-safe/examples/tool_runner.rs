//! Runs a plan, such as a language model might write, that calls JSON tools. A plan with a mistake gets
//! an answer that points at it, and can be sent back to its author.
//!
//! `cargo run --release -p tcl-safe --features serde --example tool_runner`

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tcl_safe::convert::{Json, State, named};
use tcl_safe::{Limits, Sandbox, Template};

const PLAN: &str = r#"
proc restock {item} {
    set sku [json get $item sku]
    order [json template {{"sku": "~S:sku", "count": 12, "note": null}}]
}
json amap item [search {{"in_stock": false}}] {
    restock $item
}"#;

#[derive(Deserialize)]
struct Query {
    in_stock: bool,
}

#[derive(Clone, Deserialize, Serialize)]
struct Order {
    sku: String,
    count: u32,
    note: Option<String>,
}

fn search(Json(query): Json<Query>) -> Json<Value> {
    let stock = [("tea", 0), ("cake", 7), ("jam", 0)];
    let found = stock.into_iter().filter(|&(_, count)| (count > 0) == query.in_stock);
    Json(found.map(|(sku, count)| json!({"sku": sku, "count": count, "tags": []})).collect())
}

fn order(mut placed: State<Vec<Order>>, Json(order): Json<Order>) -> Json<Value> {
    placed.push(order.clone());
    Json(json!({"number": placed.len(), "order": order}))
}

fn tools() -> Result<Template, tcl_safe::Error> {
    Sandbox::builder()
        .limits(Limits::new().time(Duration::from_secs(1)).work(1_000_000))
        .json()
        .state(Vec::<Order>::new())
        .function("search", named(["query"], search))
        .function("order", named(["order"], order))
        .build()?
        .template()
}

/// The result of a plan, or what to tell its author.
fn run(tools: &Template, plan: &str) -> Result<Value, String> {
    // A plan that would stop halfway for a slip of syntax places no order at all.
    let slips: Vec<_> =
        tcl_safe::check(plan).iter().map(|slip| format!("plan:{slip}\n{}", slip.excerpt())).collect();
    if !slips.is_empty() {
        return Err(slips.join("\n"));
    }
    let mut sandbox = tools.fork().map_err(|error| error.to_string())?;
    match sandbox.prepare("plan", plan).and_then(|plan| sandbox.run_script(&plan)) {
        Ok(Json(result)) => Ok(result),
        Err(error) => Err(format!("{error}\n{}", sandbox.traceback().cloned().unwrap_or_default())),
    }
}

fn main() -> Result<(), tcl_safe::Error> {
    let tools = tools()?;
    let mistakes = [("12", "\"a dozen\""), ("sku]", "sku"), ("restock $item", "while 1 {}")];
    for plan in
        std::iter::once(PLAN.to_owned()).chain(mistakes.map(|(right, wrong)| PLAN.replace(right, wrong)))
    {
        println!("{}\n", run(&tools, &plan).map_or_else(|advice| advice, |result| result.to_string()));
    }
    Ok(())
}

#[test]
fn a_plan_gets_its_result_or_the_place_of_its_mistake() {
    let tools = tools().unwrap();
    let second = json!({"number": 2, "order": {"sku": "jam", "count": 12, "note": null}});
    assert_eq!(run(&tools, PLAN).unwrap()[1], second);
    let advice = run(&tools, &PLAN.replace("12", "true")).unwrap_err();
    assert!(advice.contains("expected u32 at count\n  at plan:4:5 in restock\n"), "{advice}");
}
