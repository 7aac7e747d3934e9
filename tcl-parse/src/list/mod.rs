//! Reads the elements of a list, and quotes text to be one.
//!
//! ```
//! use tcl_parse::list::{Quote, elements};
//!
//! let mut list = String::from("first ");
//! Quote::of("a {b", false).write("a {b", &mut list);
//! assert_eq!(list, r"first a\ \{b");
//!
//! let last = elements(&list).last().unwrap()?;
//! assert_eq!(last.text(&list), "a {b");
//! # Ok::<(), tcl_parse::list::ListError>(())
//! ```

mod elements;
mod error;
mod quote;

pub use elements::{Element, elements};
pub use error::ListError;
pub use quote::Quote;
