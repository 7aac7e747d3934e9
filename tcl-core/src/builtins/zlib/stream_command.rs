//! `zlib stream`, and the command that it makes.

use std::cell::{RefCell, RefMut};

use super::commands::{buffer_size, level_option, option_pairs};
use super::stream::{Settings, Stream};
use super::{Flush, Format, GzipHeader, Level};
use crate::{Buffer, Choices, Command, Error, Extension, Handler, Interp, Result, Step, Value};

#[derive(Clone, Copy)]
enum Setting {
    Dictionary,
    Header,
    Level,
}

const DICTIONARY: (&str, Setting) = ("-dictionary", Setting::Dictionary);
const LEVEL: (&str, Setting) = ("-level", Setting::Level);

/// The format, and whether it compresses.
const MODES: Choices<(Format, bool)> = Choices::new(
    "mode",
    &[
        ("compress", (Format::Zlib, true)),
        ("decompress", (Format::Zlib, false)),
        ("deflate", (Format::Raw, true)),
        ("gunzip", (Format::Gzip, false)),
        ("gzip", (Format::Gzip, true)),
        ("inflate", (Format::Raw, false)),
    ],
);

#[derive(Clone, Copy)]
enum Method {
    Add,
    Checksum,
    Close,
    Eof,
    Flush(Flush),
    Get,
    Header,
    Put,
    Reset,
}

const METHODS: Choices<Method> = Choices::new(
    "option",
    &[
        ("add", Method::Add),
        ("checksum", Method::Checksum),
        ("close", Method::Close),
        ("eof", Method::Eof),
        ("finalize", Method::Flush(Flush::Finish)),
        ("flush", Method::Flush(Flush::Sync)),
        ("fullflush", Method::Flush(Flush::Full)),
        ("get", Method::Get),
        ("header", Method::Header),
        ("put", Method::Put),
        ("reset", Method::Reset),
    ],
);

#[derive(Clone, Copy)]
enum PutOption {
    Buffer,
    Dictionary,
    Flush(Flush),
}

/// `put` takes all but the first.
const ADD_OPTIONS: &[(&str, PutOption)] = &[
    ("-buffer", PutOption::Buffer),
    ("-dictionary", PutOption::Dictionary),
    ("-finalize", PutOption::Flush(Flush::Finish)),
    ("-flush", PutOption::Flush(Flush::Sync)),
    ("-fullflush", PutOption::Flush(Flush::Full)),
];

/// How many streams an interpreter has made.
#[derive(Default)]
struct Counter(u64);

impl Extension for Counter {}

pub(crate) fn create(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let options = option_pairs(args)?;
    let (format, compresses) = MODES.pick(&args[0])?;
    let allowed: &[_] = match (format, compresses) {
        (Format::Gzip, true) => &[("-header", Setting::Header), LEVEL],
        (Format::Gzip, false) => &[],
        (_, true) => &[DICTIONARY, LEVEL],
        (_, false) => &[DICTIONARY],
    };
    let (level, header) = (Level::default(), GzipHeader::default());
    let mut settings = Settings { format, compresses, level, header, dictionary: None };
    for [option, value] in options {
        match Choices::new("option", allowed).pick(option)? {
            Setting::Dictionary => settings.dictionary = Some(Buffer::from_slice(&value.to_bytes()?)?),
            Setting::Header => settings.header = GzipHeader::from_value(value)?,
            Setting::Level => settings.level = level_option(value)?,
        }
    }
    let stream = RefCell::new(Stream::new(&settings)?);
    let name = unused_name(interp)?;
    interp.define(&name, StreamCommand { settings, stream })?;
    Ok(name.into())
}

fn unused_name(interp: &mut Interp) -> Result<String> {
    loop {
        crate::budget::work(20)?;
        let Counter(count) = interp.extension_mut();
        *count += 1;
        let name = format!("::tcl::zlib::streamcmd_{count}");
        if interp.find_command(&name).is_none() {
            return Ok(name);
        }
    }
}

struct StreamCommand {
    settings: Settings,
    /// No script runs while this is borrowed.
    stream: RefCell<Stream>,
}

impl Handler for StreamCommand {
    fn call(&self, interp: &mut Interp, command: &Command, words: &[Value]) -> Result<Step> {
        let [_, method, args @ ..] = words else { return Err(Error::wrong_args(words, "option data ?...?")) };
        let result = match (METHODS.pick(method)?, args) {
            (Method::Add, [options @ .., data]) => {
                let limit = self.put(ADD_OPTIONS, options, data)?;
                self.stream()?.get(limit)?
            }
            (Method::Put, [options @ .., data]) => {
                self.put(&ADD_OPTIONS[1..], options, data).map(|_| Value::EMPTY)?
            }
            (Method::Add | Method::Put, []) => return Err(Error::wrong_args(words, "?-option ...? data")),
            (Method::Get, []) => self.stream()?.get(usize::MAX)?,
            (Method::Get, [count]) => self.stream()?.get(count.to_i32()?.try_into().unwrap_or(usize::MAX))?,
            (Method::Get, _) => return Err(Error::wrong_args(&words[..2], "?count?")),
            (_, [_, ..]) => return Err(Error::wrong_args(&words[..2], "")),
            (Method::Checksum, []) => self.stream()?.checksum().into(),
            (Method::Eof, []) => self.stream()?.is_at_end().into(),
            (Method::Flush(flush), []) => self.stream()?.put(&[], flush)?.into(),
            (Method::Header, []) => self.header()?,
            (Method::Reset, []) => {
                self.stream.replace(Stream::new(&self.settings)?);
                Value::EMPTY
            }
            (Method::Close, []) => {
                interp.delete_command(command.id());
                Value::EMPTY
            }
        };
        Ok(result.into())
    }
}

impl StreamCommand {
    /// Forks of a template share its streams, and one of them may be paused inside this one.
    fn stream(&self) -> Result<RefMut<'_, Stream>> {
        let busy = |_| Error::new("stream is in use by another call").with_code(["TCL", "ZIP", "BUSY"]);
        self.stream.try_borrow_mut().map_err(busy)
    }

    /// Returns the most bytes that `add` should then get.
    fn put(&self, allowed: &'static [(&str, PutOption)], options: &[Value], data: &Value) -> Result<usize> {
        let (mut flush, mut flushes, mut dictionary, mut limit) = (Flush::None, 0, None, usize::MAX);
        let mut options = options.iter();
        while let Some(option) = options.next() {
            let mut value = |name: &str, what: &str| {
                let missing = || Error::new(message!("\"{name}\" option must be followed by {what}"));
                options.next().ok_or_else(|| missing().with_code(["TCL", "ZIP", "NOVAL"]))
            };
            match Choices::new("option", allowed).pick(option)? {
                PutOption::Buffer => {
                    limit = buffer_size(value("-buffer", "integer decompression buffersize")?, 1)?
                }
                PutOption::Dictionary => {
                    dictionary = Some(value("-dictionary", "compression dictionary bytes")?)
                }
                PutOption::Flush(kind) => (flush, flushes) = (kind, flushes + 1),
            }
            if flushes > 1 {
                return Err(Error::new(
                    r#""-flush", "-fullflush" and "-finalize" options are mutually exclusive"#,
                )
                .with_code(["TCL", "ZIP", "EXCLUSIVE"]));
            }
        }
        let mut stream = self.stream()?;
        if let Some(dictionary) = dictionary {
            stream.set_dictionary(&dictionary.to_bytes()?)?;
        }
        stream.put(&data.to_bytes()?, flush)?;
        Ok(limit)
    }

    fn header(&self) -> Result<Value> {
        if self.settings.format != Format::Gzip || self.settings.compresses {
            return Err(Error::new("only gunzip streams can produce header information")
                .with_code(["TCL", "ZIP", "BADOP"]));
        }
        self.stream()?.header().map_or(Ok(Value::EMPTY), GzipHeader::to_value)
    }
}
