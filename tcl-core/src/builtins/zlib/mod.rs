//! Compression: the `zlib` command, and the metered streams under it, on which a channel layer can build.
//!
//! ```
//! use tcl_core::Buffer;
//! use tcl_core::zlib::{Compressor, Decompressor, Flush, Format, Level};
//!
//! let (mut packed, mut unpacked) = (Buffer::new(), Buffer::new());
//! Compressor::new(Format::Gzip, Level::default())?.write(b"hello", Flush::Finish, &mut packed)?;
//!
//! let mut decompressor = Decompressor::new(Format::Gzip)?;
//! decompressor.read(&mut &packed[..], usize::MAX, &mut unpacked)?;
//! assert!(decompressor.is_finished());
//! assert_eq!(&unpacked[..], b"hello");
//! # Ok::<(), tcl_core::Error>(())
//! ```
//!
//! `zlib push` runs the command `::tcl::zlib::push`, which such a layer defines.

mod commands;
mod compressor;
mod decompressor;
mod format;
mod header;
mod stream;
mod stream_command;

pub(crate) use commands::install;
pub use compressor::{Compressor, Flush, Level};
pub use decompressor::Decompressor;
pub use format::Format;
pub use header::GzipHeader;
