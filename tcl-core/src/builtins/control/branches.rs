//! `if`, `switch` and `case`.

use std::ops::Range;

use super::keep;
use crate::base::error::Abridged;
use crate::builtins::regexp::Regexp;
use crate::{Builtin, Choices, Error, Interp, List, Result, Step, Text, Value, budget, glob};

fn if_fault(what: &str, word: Option<&Value>) -> Result<Error> {
    let word = word.map_or_else(|| Ok("if".into()), Value::text)?;
    Ok(Error::new(message!("wrong # args: {what} \"{word}\" argument")).with_code(["TCL", "WRONGARGS"]))
}

pub(super) fn r#if(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    continue_if(interp, keep(args)?, 0, None)
}

/// Goes on from the condition at `at`. Once a body is chosen, the rest is only checked for its form.
fn continue_if(interp: &mut Interp, words: List, at: usize, chosen: Option<usize>) -> Result<Step> {
    let Some(condition) = words.get(at).cloned() else {
        return Err(if_fault("no expression after", at.checked_sub(1).map(|before| &words[before]))?);
    };
    budget::work(1)?;
    interp.defer(move |interp, truth| {
        let is_true = truth?.to_bool()?;
        let body = at + 1 + usize::from(words.get(at + 1).is_some_and(|word| word.is_word("then")));
        if body >= words.len() {
            return Err(if_fault("no script following", words.last())?);
        }
        let chosen = chosen.or(is_true.then_some(body));
        let otherwise = match &words[body + 1..] {
            [] => None,
            [keyword, ..] if keyword.is_word("elseif") => {
                return continue_if(interp, words, body + 2, chosen);
            }
            [keyword] if keyword.is_word("else") => {
                return Err(if_fault("no script following", Some(keyword))?);
            }
            [script] => Some(script),
            [keyword, script] if keyword.is_word("else") => Some(script),
            _ => {
                return Err(Error::new("wrong # args: extra words after \"else\" clause in \"if\" command")
                    .with_code(["TCL", "WRONGARGS"]));
            }
        };
        match chosen.map(|body| &words[body]).or(otherwise) {
            Some(script) => interp.begin_eval(script),
            None => Ok(Value::EMPTY.into()),
        }
    })?;
    if chosen.is_some() { Ok(Value::from(false).into()) } else { interp.begin_expr(&condition) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flag {
    Mode(&'static str),
    IndexVariable,
    MatchVariable,
    Nocase,
    End,
}

#[derive(Default)]
struct Switch<'a> {
    mode: Option<&'static str>,
    nocase: bool,
    index_variable: Option<&'a Value>,
    match_variable: Option<&'a Value>,
}

fn switch_fault(message: impl Into<Value>, code: &[&str]) -> Error {
    Error::new(message).with_code(["TCL", "OPERATION", "SWITCH"].iter().chain(code).copied())
}

impl<'a> Switch<'a> {
    /// Takes the options off the front of `args`.
    fn parse(args: &mut &'a [Value]) -> Result<Self> {
        const FLAGS: Choices<Flag> = Choices::new(
            "option",
            &[
                ("-exact", Flag::Mode("-exact")),
                ("-glob", Flag::Mode("-glob")),
                ("-indexvar", Flag::IndexVariable),
                ("-matchvar", Flag::MatchVariable),
                ("-nocase", Flag::Nocase),
                ("-regexp", Flag::Mode("-regexp")),
                ("--", Flag::End),
            ],
        );
        let mut switch = Self::default();
        while args.len() > 2 && args[0].text()?.starts_with('-') {
            let (word, flag) = (args[0].text()?, FLAGS.pick(&args[0])?);
            *args = &args[1..];
            match (flag, switch.mode) {
                (Flag::End, _) => break,
                (Flag::Nocase, _) => switch.nocase = true,
                (Flag::Mode(_), Some(earlier)) => {
                    return Err(switch_fault(
                        message!("bad option \"{word}\": {earlier} option already found"),
                        &["DOUBLEOPT"],
                    ));
                }
                (Flag::Mode(mode), None) => switch.mode = Some(mode),
                _ if args.len() <= 2 => {
                    let option = if flag == Flag::IndexVariable { "-indexvar" } else { "-matchvar" };
                    return Err(switch_fault(
                        format!("missing variable name argument to {option} option"),
                        &["NOVAR"],
                    ));
                }
                (Flag::IndexVariable, _) => switch.index_variable = args.split_off_first(),
                (Flag::MatchVariable, _) => switch.match_variable = args.split_off_first(),
            }
        }
        for (option, variable) in [("-indexvar", switch.index_variable), ("-matchvar", switch.match_variable)]
        {
            if variable.is_some() && switch.mode != Some("-regexp") {
                return Err(switch_fault(
                    format!("{option} option requires -regexp option"),
                    &["MODERESTRICTION"],
                ));
            }
        }
        Ok(switch)
    }

    fn matches(&self, interp: &mut Interp, pattern: &Value, subject: &Text) -> Result<bool> {
        budget::work(1 + subject.len() / 32)?;
        match (self.mode, self.nocase) {
            (Some("-regexp"), _) => {
                let groups = Regexp::of(interp, pattern, self.nocase)?.captures(subject)?;
                groups.map_or(Ok(false), |groups| self.report(interp, subject, &groups).map(|()| true))
            }
            (Some("-glob"), false) => glob::matches(&pattern.text()?, subject),
            (Some("-glob"), true) => glob::matches_nocase(&pattern.text()?, subject),
            (_, false) => Ok(pattern.text()? == *subject),
            (_, true) => Ok(crate::base::text::case::compare(&pattern.text()?, subject)?.is_eq()),
        }
    }

    fn report(&self, interp: &mut Interp, subject: &str, groups: &[Option<Range<usize>>]) -> Result<()> {
        let collect = |describe: &dyn Fn(Option<Range<usize>>) -> Result<Value>| {
            crate::Buffer::collect(groups.iter().cloned().map(describe))
        };
        if let Some(name) = self.index_variable {
            let position =
                |offset| budget::work_bytes(offset).map(|()| subject[..offset].chars().count() as i64);
            interp.set_var(
                name,
                collect(&|group| match group.filter(|group| group.end > 0) {
                    Some(group) => Value::list([position(group.start)?, position(group.end)? - 1]),
                    None => Value::list([-1, -1]),
                })?,
            )?;
        }
        if let Some(name) = self.match_variable {
            interp.set_var(name, collect(&|group| Value::string(&subject[group.unwrap_or_default()]))?)?;
        }
        Ok(())
    }
}

/// The patterns and bodies, given as words or as one list.
fn arms_of(words: &[Value]) -> Result<List> {
    if let [list] = words { list.to_list() } else { keep(words) }
}

fn check_arms(arms: &[Value], is_one_list: bool) -> Result<()> {
    match arms {
        [] => Err(Error::usage_with("?-option ...? string {?pattern body ...? ?default body?}")),
        _ if arms.len() % 2 == 1 => {
            let message = "extra switch pattern with no body";
            let is_comment = |pattern: &Value| pattern.text().is_ok_and(|text| text.starts_with('#'));
            if is_one_list && arms.iter().step_by(2).any(is_comment) {
                let hint = "this may be due to a comment incorrectly placed outside of a switch body - see the \"switch\" documentation";
                return Err(switch_fault(format!("{message}, {hint}"), &["BADARM", "COMMENT?"]));
            }
            Err(switch_fault(message, &["BADARM"]))
        }
        [.., pattern, body] if body.is_word("-") => Err(switch_fault(
            message!("no body specified for pattern \"{}\"", pattern.text()?),
            &["BADARM", "FALLTHROUGH"],
        )),
        _ => Ok(()),
    }
}

fn begin_arm(interp: &mut Interp, pattern: &Value, body: &Value) -> Result<Step> {
    let pattern = pattern.text()?;
    interp.defer(move |_, result| {
        result
            .map(Step::from)
            .map_err(|error| error.within(format_args!("\"{}\" arm", Abridged(&pattern, 50))))
    })?;
    interp.begin_eval(body)
}

pub(super) fn switch(interp: &mut Interp, mut args: &[Value]) -> Result<Step> {
    let switch = Switch::parse(&mut args)?;
    let (subject, words) =
        args.split_first().filter(|(_, words)| !words.is_empty()).ok_or_else(Error::usage)?;
    let (subject, arms) = interp.retrying(|_| {
        let (subject, arms) = (subject.text()?, arms_of(words)?);
        check_arms(&arms, words.len() == 1).map(|()| (subject, arms))
    })?;
    let arms = arms.as_chunks().0;
    for (position, [pattern, _]) in arms.iter().enumerate() {
        interp.poll()?;
        let is_default = position + 1 == arms.len() && pattern.is_word("default");
        if is_default {
            switch.report(interp, &subject, &[])?;
        }
        if (is_default || interp.retrying(|interp| switch.matches(interp, pattern, &subject))?)
            && let Some([_, body]) = arms[position..].iter().find(|[_, body]| !body.is_word("-"))
        {
            return begin_arm(interp, pattern, body);
        }
    }
    Ok(Value::EMPTY.into())
}

pub(super) fn case(interp: &mut Interp, args: &[Value]) -> Result<Step> {
    let (subject, arms) = (args[0].text()?, arms_of(&args[1 + usize::from(args[1].is_word("in"))..])?);
    let mut chosen = None;
    for arm in arms.chunks(2) {
        let [patterns, body] = arm else { return Err(Error::new("extra case pattern with no body")) };
        let text = patterns.text()?;
        let is_list =
            crate::base::text::span(&text, |character| !character.is_whitespace() && character != '\\')?
                < text.len();
        let globs = if is_list { patterns.to_list()? } else { keep(&arm[..1])? };
        budget::work(globs.len())?;
        if globs.iter().try_fold(false, |found, pattern| {
            Ok::<_, Error>(found || glob::matches(&pattern.text()?, &subject)?)
        })? {
            return begin_arm(interp, patterns, body);
        }
        if text == "default" {
            chosen = Some((patterns, body));
        }
    }
    chosen.map_or_else(|| Ok(Value::EMPTY.into()), |(patterns, body)| begin_arm(interp, patterns, body))
}

/// The test of one arm of an inlined `switch -regexp`.
pub(super) static MATCH_ARM: Builtin = Builtin::repeatable("match", "pattern text nocase", |interp, args| {
    Regexp::of(interp, &args[0], args[2].to_bool()?)?.is_match(&args[1].text()?).map(Value::from)
});
