//! `clock scan`, with `clock format` and `clock add`. The checks are in `clock.tcl`.

#![no_main]

thread_local! {
    static TEMPLATE: tcl_safe::Template = tclcell_fuzz::template(include_str!("clock.tcl"));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| TEMPLATE.with(|template| tclcell_fuzz::check(template, input)));
