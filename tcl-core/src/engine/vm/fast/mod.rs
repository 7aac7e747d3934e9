//! The fast tier: the common cases, none of which runs a script or reports an error.
//!
//! It either does all of an instruction, or leaves no trace of trying and hands the instruction to
//! the general tier. The loop here does what is `plain`. Every longer case is a function of its own, in
//! `common`, `operators`, `places` or `lists`, so that the loop keeps its state in machine registers.
//! `frameless` enters and leaves ordinary procedures, and `prepare` gets other commands ready.

mod calls;
mod common;
mod cursor;
mod dynamic;
mod frameless;
mod indirect;
mod lists;
mod method_plan;
#[cfg(feature = "jit")]
mod native;
mod operators;
mod places;
mod plain;
mod plan;
mod prepare;
mod registers;
mod tier;

use cursor::{Cursor, Return};
use frameless::{Called, Frameless, Levels};
#[cfg(feature = "jit")]
pub use native::NativeCode;
#[cfg(feature = "jit")]
pub(crate) use native::Progress;
pub(crate) use plan::CallPlan;
pub(super) use registers::Words;
use tcl_parse::expr::BinaryOp;
use tier::{Arrival, Interpreted, Tier};

use crate::engine::compile::{Instruction, Op, Operand, Place};
use crate::engine::vm::Step;
use crate::{Builtin, Command, Interp, Value, budget};

/// A loop's iteration costs a unit of work, and one more for each so many bytes of instructions.
const BYTES_PER_UNIT: usize = 256;

/// Why the fast tier stopped. The top frame says where.
pub(super) enum Stop {
    /// The current instruction is one for the general tier.
    Declined,
    /// The countdown has run out.
    Due,
    /// The current instruction calls this command, whose words are ready.
    Command(Command),
    /// The current instruction calls this built-in directly, and its arguments are ready.
    Builtin(&'static Builtin),
    /// Storing this result of the current instruction is for the general tier.
    Refused(Value),
    /// Something other than bytecode waits for this result.
    Returned(Step),
}

/// Where an instruction sends control.
#[derive(Clone, Copy)]
enum Next {
    Following,
    Jump(u32),
    /// The same, from an instruction that may have used up the countdown.
    FollowingIfPaid,
    JumpIfPaid(u32),
}

impl Next {
    #[inline(always)]
    fn jump_if(is_taken: bool, to: u32) -> Self {
        if is_taken { Self::Jump(to) } else { Self::Following }
    }

    #[inline(always)]
    fn after_work((): ()) -> Self {
        Self::FollowingIfPaid
    }

    #[inline(always)]
    fn after_test(is_taken: bool, to: u32) -> Self {
        if is_taken { Self::JumpIfPaid(to) } else { Self::FollowingIfPaid }
    }
}

/// Charges for a jump that the general tier takes.
pub(super) fn charge_jump(from: u32, to: u32) {
    if let Some(distance) = from.checked_sub(to) {
        budget::accrue(cost_of_jump_back(distance as usize * size_of::<Instruction>()) as usize);
    }
}

/// The work of a jump back over so many bytes of instructions.
#[inline(always)]
fn cost_of_jump_back(bytes: usize) -> u32 {
    1 + (bytes / BYTES_PER_UNIT) as u32
}

/// Runs the bytecode on top, giving it the result in `step` if it waits for one.
#[inline(always)]
pub(super) fn run(interp: &mut Interp, step: Step, words: &mut Words) -> Stop {
    #[cfg(feature = "jit")]
    if interp.uses_native_code() {
        return run_with::<native::Native>(interp, step, words);
    }
    run_with::<Interpreted>(interp, step, words)
}

#[inline(never)]
fn run_with<T: Tier<End = End>>(interp: &mut Interp, mut step: Step, words: &mut Words) -> Stop {
    let mut levels = Levels::uninit();
    let mut frameless = Frameless::new(interp, &mut levels);
    loop {
        if let Some(value) = step.value() {
            frameless.with_engine(|interp| calls::pass_on(interp, value));
        }
        let mut cursor = match Cursor::open(&mut frameless, step) {
            Ok(cursor) => cursor,
            Err(stop) => return stop,
        };
        let mut commands = 0;
        let end = match T::arrive(&mut cursor, Arrival::Resumption, &mut commands) {
            Some(end) => end,
            None => run_frame::<T>(&mut cursor, &mut commands),
        };
        budget::count_commands(commands);
        match end {
            End::Left(value) => step = value.into(),
            End::Due => {
                cursor.close();
                return Stop::Due;
            }
            End::Declined => return prepare::prepare(cursor.close(), words),
        }
    }
}

/// How the running of one frame, with the calls that it makes, has ended.
enum End {
    Left(Value),
    Due,
    Declined,
}

/// The dispatch loop. `uncounted` are the commands that have begun, and that the meter has not been told of.
///
/// It is one function because the optimiser then takes each arm straight to where its `Next` leads.
#[inline(always)]
fn run_frame<T: Tier>(cursor: &mut Cursor<'_, '_>, uncounted: &mut u32) -> T::End {
    use BinaryOp::{Add, BitAnd, BitOr, BitXor, Multiply, ShiftLeft, ShiftRight, Subtract};
    let mut commands = *uncounted;
    let end = loop {
        macro_rules! arrive {
            ($arrival:expr) => {
                match T::arrive(cursor, $arrival, &mut commands) {
                    Some(end) => break end,
                    None => continue,
                }
            };
        }
        /// Does the plain case in line, and else the longer one.
        macro_rules! either {
            ($plainly:expr, $in_full:expr) => {
                if $plainly.is_some() {
                    Some(Next::Following)
                } else {
                    std::hint::cold_path();
                    $in_full.map(Next::after_work)
                }
            };
        }
        let (instruction, mut registers) = cursor.parts();
        commands += instruction.commands;
        let next = match instruction.op {
            Op::Nop => Some(Next::Following),
            Op::Move { dst, src } => either!(registers.move_plainly(dst, src), registers.r#move(dst, src)),
            Op::Clear { temporary } => Some(registers.clear(temporary)),
            Op::Concat { dst, pieces } => registers.concat(dst, pieces).map(Next::after_work),

            Op::Jump { to } => Some(Next::Jump(to)),
            Op::JumpIf { when, src, to } => match registers.get(src).as_int() {
                Some(value) => Some(Next::jump_if((value != 0) == when, to)),
                None => registers.truth(src).map(|truth| Next::after_test(truth == when, to)),
            },
            Op::JumpCompare { outcomes, left, right, to } => {
                match registers.compare_plainly(outcomes, left, right) {
                    Some(holds) => Some(Next::jump_if(holds, to)),
                    None => registers.compare(outcomes, left, right).map(|holds| Next::after_test(holds, to)),
                }
            }
            Op::JumpCompareNumber { outcomes, left, right, number, to } => {
                match registers.get_mut(left).as_int() {
                    Some(left) => Some(Next::jump_if(outcomes.holds_between(left, number.into()), to)),
                    None => registers.compare(outcomes, left, right).map(|holds| Next::after_test(holds, to)),
                }
            }
            Op::JumpEqual { when, left, right, to } => match registers.equal_plainly(left, right) {
                Some(is_equal) => Some(Next::jump_if(is_equal == when, to)),
                None => registers.equal(left, right).map(|is_equal| Next::after_test(is_equal == when, to)),
            },
            Op::JumpMatch { nocase, pattern, src, to } => {
                registers.matches(nocase, pattern, src).map(|matches| Next::after_test(matches, to))
            }
            Op::JumpTable { table, src, to } => registers.look_up(table, src, to).map(Next::JumpIfPaid),

            Op::Add { dst, left, right } => {
                either!(registers.compute(Add, dst, left, right), registers.binary(Add, dst, left, right))
            }
            Op::Subtract { dst, left, right } => {
                either!(
                    registers.compute(Subtract, dst, left, right),
                    registers.binary(Subtract, dst, left, right)
                )
            }
            Op::Offset { operator, dst, left, right, amount } => {
                either!(
                    registers.with_number(Add, dst, left, amount.into()),
                    registers.binary(operator, dst, left, right)
                )
            }
            Op::Multiply { dst, left, right } => {
                either!(
                    registers.compute(Multiply, dst, left, right),
                    registers.binary(Multiply, dst, left, right)
                )
            }
            Op::Binary { operator, dst, left, right } => {
                either!(
                    registers.compute(operator, dst, left, right),
                    registers.binary(operator, dst, left, right)
                )
            }
            Op::Wrapping { operator, dst, left, right } => {
                either!(
                    registers.wrap_plainly(operator, dst, left, right),
                    registers.wrapping(operator, dst, left, right)
                )
            }
            Op::And { dst, left, right } => {
                either!(
                    registers.with_register(BitAnd, dst, left, right),
                    registers.binary(BitAnd, dst, left, right)
                )
            }
            Op::Or { dst, left, right } => {
                either!(
                    registers.with_register(BitOr, dst, left, right),
                    registers.binary(BitOr, dst, left, right)
                )
            }
            Op::Xor { dst, left, right } => {
                either!(
                    registers.with_register(BitXor, dst, left, right),
                    registers.binary(BitXor, dst, left, right)
                )
            }
            Op::Mask { dst, left, right, mask } => {
                either!(
                    registers.with_number(BitAnd, dst, left, mask.into()),
                    registers.binary(BitAnd, dst, left, right)
                )
            }
            Op::ShiftRight { count, dst, left, right } => {
                either!(
                    registers.shift_right(dst, left, count),
                    registers.binary(ShiftRight, dst, left, right)
                )
            }
            Op::ShiftLeft { count, wraps, dst, left, right } => either!(
                registers.shift_left(dst, left, count, wraps),
                if wraps {
                    registers.wrapping(ShiftLeft, dst, left, right)
                } else {
                    registers.binary(ShiftLeft, dst, left, right)
                }
            ),
            Op::Unary { operator, dst, src } => registers.unary(operator, dst, src).map(Next::after_work),
            Op::Numeric { dst, src } => registers.numeric(dst, src).map(Next::after_work),

            Op::Load { dst, place } => registers.load(dst, place).map(Next::after_work),
            Op::LoadJoined { dst, array, pieces } => {
                registers.load_joined(dst, array, pieces).map(Next::after_work)
            }
            Op::Store { dst, place, src } => match registers.store(dst, place, src) {
                Some(()) => Some(Next::FollowingIfPaid),
                None => cursor.store_in_new_array(dst, place, src).map(Next::after_work),
            },
            Op::Exists { dst, place } => registers.exists(dst, place).map(Next::after_work),
            Op::Unset { complain, place } => registers.unset(place, complain).map(Next::after_work),
            Op::Increment { dst, place, amount } => {
                either!(
                    registers.increment_plainly(dst, place, amount),
                    registers.increment(dst, place, amount)
                )
            }
            Op::Count { variable, amount, number } => either!(
                registers.with_number(Add, variable, variable, number.into()),
                registers.increment(Operand::NONE, Place::scalar(variable), amount)
            ),
            Op::ListAppend { dst, place, src } => {
                registers.list_append(dst, place, src).map(Next::after_work)
            }
            Op::ListSet { dst, place, call } => registers.list_set(dst, place, call).map(Next::after_work),
            Op::Update { dst, place, call } => registers.update(dst, place, call).map(Next::after_work),
            Op::LinkNamespace { declare, local, name } => {
                cursor.link_namespace(local, name, declare).map(Next::after_work)
            }
            Op::LinkWithin { declare, local, namespace, name } => {
                cursor.link_within([local, namespace, name], declare).map(Next::after_work)
            }
            Op::LinkLevel { local, level, name } => {
                cursor.link_level(local, level, name).map(Next::after_work)
            }

            Op::ListBegin { list, cursor, src } => {
                registers.list_begin(list, cursor, src).map(Next::after_work)
            }
            Op::ListNext { dst, list, cursor } => {
                registers.list_next(dst, list, cursor).map(Next::after_work)
            }
            Op::ListRest { dst, list, cursor } => {
                registers.list_rest(dst, list, cursor).map(Next::after_work)
            }
            Op::JumpIfMore { list, cursor, to } => {
                registers.has_more(list, cursor).map(|has_more| Next::jump_if(has_more, to))
            }
            Op::ListStep { dst, list, cursor, to } => {
                if registers.step_plainly(dst, list, cursor).is_some() {
                    Some(Next::Jump(to))
                } else {
                    registers.list_step(dst, list, cursor).map(|has_more| Next::jump_if(has_more, to))
                }
            }
            Op::DictBegin { walk, src } => registers.dict_begin(walk, src).map(Next::after_work),
            Op::DictNext { walk, key, value, to } => {
                registers.dict_next(walk, key, value).map(|has_more| Next::after_test(has_more, to))
            }

            Op::Call { dst, call } => cursor.glance(dst, call).map(Next::after_work),
            Op::Apply { consumes: true, dst, call, arguments } => {
                registers.apply(dst, call, arguments).map(Next::after_work)
            }
            Op::Apply { consumes: false, dst, call, arguments } => {
                registers.apply_to_kept(dst, call, arguments).map(Next::after_work)
            }
            Op::Recycle { dst, call, arguments } => {
                registers.recycle(dst, call, arguments).map(Next::after_work)
            }
            Op::ListIndex { dst, call, arguments } => {
                either!(registers.index_plainly(dst, arguments), registers.list_index(dst, call, arguments))
            }
            Op::ListLength { dst, call, arguments } => {
                either!(registers.length_plainly(dst, arguments), registers.list_length(dst, call, arguments))
            }
            Op::Function { function, dst, call, src } => {
                registers.function(function, dst, call, src).map(Next::after_work)
            }
            Op::TextLength { dst, call, arguments } => {
                registers.text_length(dst, call, arguments).map(Next::after_work)
            }
            Op::Caught { code, options: Operand::NONE, .. } => {
                calls::after_normal_end(cursor, code, Value::int(0)).map(Next::after_work)
            }
            Op::Hold { held, .. } => {
                calls::after_normal_end(cursor, held, Value::EMPTY).map(Next::after_work)
            }
            Op::Rethrow { held } => {
                registers.get(held).value().filter(|held| held.is_inline()).map(|_| Next::Following)
            }
            Op::Invoke { call, .. } => {
                budget::count_commands(std::mem::take(&mut commands));
                match cursor.call(call) {
                    Some(Called::Entered) => arrive!(Arrival::Call),
                    done => done.map(|_| Next::FollowingIfPaid),
                }
            }
            Op::InvokeExpanded { call, .. } => {
                budget::count_commands(std::mem::take(&mut commands));
                match cursor.call_expanded(call) {
                    Some(Called::Entered) => arrive!(Arrival::Call),
                    done => done.map(|_| Next::FollowingIfPaid),
                }
            }
            Op::Return { src } => {
                budget::count_commands(std::mem::take(&mut commands));
                match cursor.r#return(src) {
                    Return::Resumed => arrive!(Arrival::Resumption),
                    Return::Declined => None,
                    Return::Left(value) => break End::Left(value).into(),
                }
            }
            Op::Evaluate { .. }
            | Op::Caught { .. }
            | Op::Selects { .. }
            | Op::Reveal { .. }
            | Op::Raise { .. } => None,
        };
        if let Some(end) = T::intercept(next) {
            break end;
        }
        if let Some(end) = follow::<T>(cursor, next, &mut commands) {
            break end;
        }
    };
    *uncounted = commands;
    end
}

/// Goes where the current instruction has sent control, and says why to stop there, if there is a reason.
#[inline(always)]
fn follow<T: Tier>(cursor: &mut Cursor<'_, '_>, next: Option<Next>, commands: &mut u32) -> Option<T::End> {
    let may_be_due = match next {
        None => return Some(End::Declined.into()),
        Some(next @ (Next::Following | Next::FollowingIfPaid)) => {
            cursor.advance();
            matches!(next, Next::FollowingIfPaid)
        }
        Some(next @ (Next::Jump(to) | Next::JumpIfPaid(to))) => match cursor.jump(to) {
            Some(bytes) => {
                let counted = std::mem::take(commands);
                budget::count_commands_costing(counted, counted + cost_of_jump_back(bytes));
                if !budget::is_due() {
                    return T::arrive(cursor, Arrival::Loop { bytes }, commands);
                }
                true
            }
            None => matches!(next, Next::JumpIfPaid(_)),
        },
    };
    if may_be_due && budget::is_due() { Some(End::Due.into()) } else { None }
}
