//! Integer arithmetic agrees with `i128` on both sides of the 64-bit boundary.

mod seeded;

use proptest::prelude::*;
use tcl_core::{Interp, Value};

/// Integers near zero, near a power of two, and anywhere up to 66 bits.
fn integer() -> impl Strategy<Value = i128> {
    let near_power = (prop::sample::select(&[0, 31, 32, 53, 62, 63, 64][..]), -2i128..=2, any::<bool>())
        .prop_map(|(bits, offset, is_negative)| {
            ((1i128 << bits) + offset) * if is_negative { -1 } else { 1 }
        });
    prop_oneof![3 => near_power, 1 => any::<i64>().prop_map(i128::from), 1 => -(1i128 << 66)..1 << 66]
}

fn floor_divide(left: i128, right: i128) -> Option<i128> {
    (left * right.signum()).checked_div_euclid(right.abs())
}

/// Checks the operator on variables, on literals, and as a command.
fn check(operator: &str, left: i128, right: i128, expected: i128) -> Result<(), TestCaseError> {
    let mut interp = Interp::new();
    interp.set_var("left", left)?;
    interp.set_var("right", right)?;
    for script in [
        format!("apply {{{{a b}} {{expr {{$a {operator} $b}}}}}} $left $right"),
        format!("expr {{({left}) {operator} ({right})}}"),
        format!("tcl::mathop::{operator} {left} {right}"),
    ] {
        prop_assert_eq!(interp.eval(&script)?.text()?.to_string(), expected.to_string(), "{}", script);
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded::config())]

    #[test]
    fn binary_operators_are_exact(left in integer(), right in integer()) {
        let quotient = floor_divide(left, right);
        let outcomes = [
            ("+", Some(left + right)),
            ("-", Some(left - right)),
            ("*", left.checked_mul(right)),
            ("/", quotient),
            ("%", quotient.map(|quotient| left - quotient * right)),
            ("&", Some(left & right)),
            ("|", Some(left | right)),
            ("^", Some(left ^ right)),
            ("<", Some((left < right).into())),
            ("==", Some((left == right).into())),
        ];
        for (operator, expected) in outcomes {
            expected.map_or(Ok(()), |expected| check(operator, left, right, expected))?;
        }
    }

    #[test]
    fn shifts_are_exact(value in integer(), distance in 0u32..60) {
        check("<<", value, distance.into(), value << distance)?;
        check(">>", value, (2 * distance).into(), value >> (2 * distance))?;
    }

    #[test]
    fn powers_are_exact(base in -20i128..=20, exponent in 0u32..29) {
        check("**", base, exponent.into(), base.pow(exponent))?;
    }

    #[test]
    fn functions_of_one_integer_are_exact(value in integer()) {
        let mut interp = Interp::new();
        interp.set_var("x", value)?;
        let actual = interp.eval("lmap e {-$x ~$x abs($x) wide($x) isqrt(abs($x))} {expr $e}")?;
        let expected = Value::list([-value, !value, value.abs(), (value as i64).into(), value.abs().isqrt()])?;
        prop_assert_eq!(actual.text()?, expected.text()?);
    }

    #[test]
    fn increments_are_exact(value in integer(), amount in integer()) {
        let script = "apply {{x n} {set d [list k $x]; list [incr x $n] [dict get [dict incr d k $n] k]}}";
        let sums = Interp::new().eval(format!("{script} {value} {amount}"))?;
        prop_assert_eq!(sums.text()?.to_string(), format!("{0} {0}", value + amount));
    }
}
