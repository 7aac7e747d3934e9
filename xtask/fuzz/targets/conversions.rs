//! `format`, `scan` and `binary`. The checks are in `conversions.tcl`.

#![no_main]

thread_local! {
    static TEMPLATE: tcl_safe::Template = tclcell_fuzz::template(include_str!("conversions.tcl"));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| TEMPLATE.with(|template| tclcell_fuzz::check(template, input)));
