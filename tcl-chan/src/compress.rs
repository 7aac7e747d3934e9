//! `zlib push`: transforms that compress what is written, or decompress what is read.

#![expect(clippy::disallowed_types, reason = "the options are a fixed set")]

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use tcl_core::zlib::{Compressor, Decompressor, Flush, Format, GzipHeader, Level};
use tcl_core::{Buffer, Builtin, Choices, Error, Interp, Result, Value};

use crate::channel::device::{Device, Fault, Layer, Queue, bad_option};
use crate::{Channel, Direction};

pub(crate) static COMMANDS: &[Builtin] =
    &[Builtin::plain("::tcl::zlib::push", "mode channel ?options...?", push).arity(0, usize::MAX)];

const DEFAULT_READ_AHEAD: usize = 4096;
const MOST_READ_AHEAD: usize = 65536;

/// The format, and the direction that is transformed.
const MODES: Choices<(Format, Direction)> = Choices::new(
    "mode",
    &[
        ("compress", (Format::Zlib, Direction::Write)),
        ("decompress", (Format::Zlib, Direction::Read)),
        ("deflate", (Format::Raw, Direction::Write)),
        ("gunzip", (Format::Gzip, Direction::Read)),
        ("gzip", (Format::Gzip, Direction::Write)),
        ("inflate", (Format::Raw, Direction::Read)),
    ],
);

#[derive(Clone, Copy)]
enum Setting {
    Dictionary,
    Header,
    Level,
    Limit,
}

/// Compressing takes all but the last.
const SETTINGS: &[(&str, Setting)] = &[
    ("-dictionary", Setting::Dictionary),
    ("-header", Setting::Header),
    ("-level", Setting::Level),
    ("-limit", Setting::Limit),
];

enum Codec {
    Compressor(Compressor),
    Decompressor(Decompressor),
}

impl Codec {
    fn set_dictionary(&mut self, dictionary: &Value) -> Result<()> {
        match self {
            _ if dictionary.is_empty() => Ok(()),
            Self::Compressor(compressor) => compressor.set_dictionary(&dictionary.to_bytes()?),
            Self::Decompressor(decompressor) => decompressor.set_dictionary(&dictionary.to_bytes()?),
        }
    }
}

struct Zlib {
    below: Rc<Layer>,
    format: Format,
    direction: Direction,
    /// Never borrowed while the layer below is used.
    codec: RefCell<Codec>,
    dictionary: RefCell<Value>,
    read_ahead: Cell<usize>,
    /// Input that has not been decompressed yet.
    compressed: RefCell<Queue>,
    /// The last read was filled, so the decompressor may have more without further input.
    may_have_more: Cell<bool>,
}

fn zip_error(message: impl Into<Value>, code: &str) -> Error {
    Error::new(message).with_code(["TCL", "ZIP", code])
}

fn read_ahead(limit: &Value, complaint: &str, code: &str) -> Result<usize> {
    let limit = usize::try_from(limit.to_i32()?).ok().filter(|limit| (1..=MOST_READ_AHEAD).contains(limit));
    limit.ok_or_else(|| Error::new(complaint).with_code(["TCL", "VALUE", code]))
}

fn push(interp: &mut Interp, args: &[Value]) -> Result<Value> {
    let [mode, name, options @ ..] = args else {
        return Err(Error::wrong_args(&["zlib".into(), "push".into()], "mode channel ?options...?"));
    };
    let (format, direction) = MODES.pick(mode)?;
    let channel = Channel::named(interp, name)?;
    let compresses = direction == Direction::Write;
    if !channel.access().allows(direction) {
        return Err(match compresses {
            true => zip_error("compression may only be applied to writable channels", "UNWRITABLE"),
            false => zip_error("decompression may only be applied to readable channels", "UNREADABLE"),
        });
    }
    let (mut dictionary, mut header, mut level, mut limit) =
        (Value::EMPTY, None, Level::default(), DEFAULT_READ_AHEAD);
    for pair in options.chunks(2) {
        let allowed = &SETTINGS[..SETTINGS.len() - usize::from(compresses)];
        let setting = Choices::new("option", allowed).pick(&pair[0])?;
        let name = SETTINGS[setting as usize].0;
        let value =
            pair.get(1).ok_or_else(|| zip_error(format!("value missing for {name} option"), "NOVAL"))?;
        let outcome = match setting {
            Setting::Dictionary if format == Format::Gzip => {
                Err(zip_error("a compression dictionary may not be set in the gzip format", "BADOPT"))
            }
            Setting::Dictionary => value.to_bytes().map(|_| dictionary = value.clone()),
            Setting::Header => GzipHeader::from_value(value).map(|given| header = Some(given)),
            Setting::Level => Level::from_value(value).map(|given| level = given),
            Setting::Limit => read_ahead(value, "read ahead limit must be 1 to 65536", "BUFFERSIZE")
                .map(|given| limit = given),
        };
        outcome.map_err(|error| error.with_context(format_args!("(in {name} option)")))?;
    }
    let mut codec = if compresses {
        let mut compressor = Compressor::new(format, level)?;
        compressor.set_header(header.unwrap_or_default());
        Codec::Compressor(compressor)
    } else {
        Codec::Decompressor(Decompressor::new(format)?)
    };
    codec.set_dictionary(&dictionary)?;
    channel.push(interp, |below| Zlib {
        below,
        format,
        direction,
        codec: RefCell::new(codec),
        dictionary: RefCell::new(dictionary),
        read_ahead: Cell::new(limit),
        compressed: RefCell::default(),
        may_have_more: Cell::new(false),
    })?;
    Ok(channel.into())
}

impl Zlib {
    fn compress(&self, interp: &mut Interp, bytes: &[u8], flush: Flush) -> Result<(), Fault> {
        let mut output = Buffer::new();
        if let Codec::Compressor(compressor) = &mut *self.codec.borrow_mut() {
            compressor.write(bytes, flush, &mut output)?;
        }
        self.below.send(interp, &output)
    }

    /// Decompresses what has arrived, and tells whether the stream has ended.
    fn decompress(&self, most: usize, bytes: &mut Buffer<u8>) -> Result<bool> {
        let Codec::Decompressor(decompressor) = &mut *self.codec.borrow_mut() else { return Ok(true) };
        let mut compressed = self.compressed.borrow_mut();
        let (mut rest, start) = (&compressed[..], bytes.len());
        let outcome = decompressor.read(&mut rest, most, bytes);
        let used = compressed.len() - rest.len();
        compressed.consume(used);
        self.may_have_more.set(bytes.len() - start == most || decompressor.is_finished());
        match outcome {
            Err(error) if error.is_fatal() => Err(error),
            // What came before the fault is delivered, and the next read meets the fault again.
            Err(error) if bytes.len() == start => Err(decompressor.diagnosis().map_or(error, Error::new)),
            _ => Ok(decompressor.is_finished()),
        }
    }

    fn own_options(&self) -> Result<Vec<(&'static str, Value)>> {
        let (checksum, header) = match &*self.codec.borrow() {
            Codec::Compressor(compressor) => (compressor.checksum(), None),
            Codec::Decompressor(decompressor) => {
                let header = || decompressor.header().map_or(Ok(Value::EMPTY), GzipHeader::to_value);
                (decompressor.checksum(), (self.format == Format::Gzip).then(header).transpose()?)
            }
        };
        let dictionary = (self.format != Format::Gzip).then(|| self.dictionary.borrow().clone());
        let options =
            [("-checksum", Some(checksum.into())), ("-dictionary", dictionary), ("-header", header)];
        Ok(options.into_iter().filter_map(|(name, value)| Some((name, value?))).collect())
    }

    /// Lists the transform's options in the complaint of a layer below that has none of its own.
    fn add_options(error: Error, name: &Value, own: &[&str]) -> Error {
        if error.message() == bad_option(name, &[]).message() { bad_option(name, own) } else { error }
    }
}

impl Device for Zlib {
    fn below(&self) -> Option<&Rc<Layer>> {
        Some(&self.below)
    }

    fn read(&self, interp: &mut Interp, most: usize, bytes: &mut Buffer<u8>) -> Result<(), Fault> {
        if self.direction == Direction::Write {
            return self.below.read(interp, most, bytes);
        }
        let start = bytes.len();
        while !self.decompress(most, bytes)? && bytes.len() == start {
            interp.check_limits()?;
            let mut input = Buffer::new();
            self.below.read(interp, self.read_ahead.get(), &mut input)?;
            if input.is_empty() {
                break;
            }
            self.compressed.borrow_mut().push(&input)?;
        }
        Ok(())
    }

    fn write(&self, interp: &mut Interp, bytes: &[u8]) -> Result<usize, Fault> {
        match self.direction {
            Direction::Write => self.compress(interp, bytes, Flush::None),
            Direction::Read => self.below.send(interp, bytes),
        }
        .map(|()| bytes.len())
    }

    fn options(&self, interp: &mut Interp) -> Result<Buffer<Value>> {
        let mut words = Buffer::new();
        for (name, value) in self.own_options()? {
            words.extend_from_slice(&[name.into(), value])?;
        }
        words.extend_from_slice(&self.below.device().options(interp)?)?;
        Ok(words)
    }

    fn option(&self, interp: &mut Interp, name: &Value) -> Result<Value> {
        let options = self.own_options()?;
        if let Some((_, value)) = options.iter().find(|(known, _)| name.is_word(known)) {
            return Ok(value.clone());
        }
        let limit = (self.direction == Direction::Read).then_some("-limit");
        let names: Vec<_> = options.iter().map(|&(name, _)| name).chain(limit).collect();
        self.below.device().option(interp, name).map_err(|error| Self::add_options(error, name, &names))
    }

    fn set_option(&self, interp: &mut Interp, name: &Value, value: &Value) -> Result<()> {
        match (&*name.text()?, self.direction) {
            ("-dictionary", _) if self.format != Format::Gzip => {
                self.codec.borrow_mut().set_dictionary(value)?;
                self.dictionary.replace(value.clone());
                Ok(())
            }
            ("-flush", Direction::Write) => {
                let kind = value.text()?;
                let flush =
                    Choices::new("", &[("full", Flush::Full), ("sync", Flush::Sync)]).exact().find(&kind);
                let flush = flush.ok_or_else(|| {
                    Error::new(message!("unknown -flush type \"{kind}\": must be full or sync"))
                        .with_code(["TCL", "VALUE", "FLUSH"])
                })?;
                self.compress(interp, &[], flush).map_err(Fault::into_error)
            }
            ("-limit", Direction::Read) => {
                read_ahead(value, "-limit must be between 1 and 65536", "READLIMIT")
                    .map(|limit| self.read_ahead.set(limit))
            }
            _ => {
                let dictionary = (self.format != Format::Gzip).then_some("-dictionary");
                let limit = (self.direction == Direction::Read).then_some("-limit");
                let names: Vec<_> = [dictionary, Some("-flush"), limit].into_iter().flatten().collect();
                let outcome = self.below.device().set_option(interp, name, value);
                outcome.map_err(|error| Self::add_options(error, name, &names))
            }
        }
    }

    fn holds_input(&self) -> bool {
        self.may_have_more.get() || !self.compressed.borrow().is_empty()
    }

    fn close(&self, interp: &mut Interp) -> Result<(), Fault> {
        match self.direction {
            Direction::Write => self.compress(interp, &[], Flush::Finish),
            // What follows the compressed stream belongs to the channel.
            Direction::Read => Ok(self.below.unread(self.compressed.take())?),
        }
    }
}
