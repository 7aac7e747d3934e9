# Patterns that do not compile.
fails "an open parenthesis" {
    regexp {a(b} x
} {couldn't compile regular expression pattern: parentheses () not balanced} {REGEXP REG_EPAREN {parentheses () not balanced}}
fails "a stray parenthesis" {
    regexp {a)} x
} {couldn't compile regular expression pattern: parentheses () not balanced} {REGEXP REG_EPAREN {parentheses () not balanced}}
fails "an open bracket" {
    regexp {[a} x
} {couldn't compile regular expression pattern: brackets [] not balanced} {REGEXP REG_EBRACK {brackets [] not balanced}}
fails "an open bound" {
    regexp "a\{1," x
} {couldn't compile regular expression pattern: braces {} not balanced} {REGEXP REG_EBRACE {braces {} not balanced}}
fails "a backward bound" {
    regexp {a{3,2}} x
} {couldn't compile regular expression pattern: invalid repetition count(s)} {REGEXP REG_BADBR {invalid repetition count(s)}}
fails "a bound above 255" {
    regexp {a{256}} x
} {couldn't compile regular expression pattern: invalid repetition count(s)} {REGEXP REG_BADBR {invalid repetition count(s)}}
fails "a quantifier with no operand" {
    regexp {a|*} x
} {couldn't compile regular expression pattern: quantifier operand invalid} {REGEXP REG_BADRPT {quantifier operand invalid}}
fails "two quantifiers" {
    regexp {a**} x
} {couldn't compile regular expression pattern: quantifier operand invalid} {REGEXP REG_BADRPT {quantifier operand invalid}}
fails "a quantified constraint" {
    regexp {^+} x
} {couldn't compile regular expression pattern: quantifier operand invalid} {REGEXP REG_BADRPT {quantifier operand invalid}}
fails "an unknown kind of group" {
    regexp {a(?<b)} x
} {couldn't compile regular expression pattern: quantifier operand invalid} {REGEXP REG_BADRPT {quantifier operand invalid}}
fails "an unknown escape" {
    regexp {\q} x
} {couldn't compile regular expression pattern: invalid escape \ sequence} {REGEXP REG_EESCAPE {invalid escape \ sequence}}
fails "a final backslash" {
    regexp a\\ x
} {couldn't compile regular expression pattern: invalid escape \ sequence} {REGEXP REG_EESCAPE {invalid escape \ sequence}}
fails "a negated class escape in brackets" {
    regexp {[\D]} x
} {couldn't compile regular expression pattern: invalid escape \ sequence} {REGEXP REG_EESCAPE {invalid escape \ sequence}}
fails "a reference to no group" {
    regexp {(a)\2} x
} {couldn't compile regular expression pattern: invalid backreference number} {REGEXP REG_ESUBREG {invalid backreference number}}
fails "a reference to an open group" {
    regexp {(a\1)} x
} {couldn't compile regular expression pattern: invalid backreference number} {REGEXP REG_ESUBREG {invalid backreference number}}
fails "a reference in a lookahead" {
    regexp {(a)(?=\1)} x
} {couldn't compile regular expression pattern: invalid backreference number} {REGEXP REG_ESUBREG {invalid backreference number}}
fails "a backward range" {
    regexp {[z-a]} x
} {couldn't compile regular expression pattern: invalid character range} {REGEXP REG_ERANGE {invalid character range}}
fails "ranges that share an end" {
    regexp {[a-c-e]} x
} {couldn't compile regular expression pattern: invalid character range} {REGEXP REG_ERANGE {invalid character range}}
fails "a class as the end of a range" {
    regexp {[a-[:digit:]]} x
} {couldn't compile regular expression pattern: invalid character range} {REGEXP REG_ERANGE {invalid character range}}
fails "an unknown class" {
    regexp {[[:vowel:]]} x
} {couldn't compile regular expression pattern: invalid character class} {REGEXP REG_ECTYPE {invalid character class}}
fails "an unknown collating element" {
    regexp {[[.ch.]]} x
} {couldn't compile regular expression pattern: invalid collating element} {REGEXP REG_ECOLLATE {invalid collating element}}
fails "an unknown embedded option" {
    regexp {(?z)a} x
} {couldn't compile regular expression pattern: invalid embedded option} {REGEXP REG_BADOPT {invalid embedded option}}
fails "the version director" {
    regexp {***?} x
} {couldn't compile regular expression pattern: invalid regexp (reg version 0.8)} {REGEXP REG_BADPAT {invalid regexp (reg version 0.8)}}
own fails "counts that multiply too far" {regexp {((a{99}){99}){99}} x} {couldn't compile regular expression pattern: out of memory} {REGEXP REG_ESPACE {out of memory}}
own fails "parentheses nested too deeply" {regexp [string repeat ( 201][string repeat ) 201] x} {couldn't compile regular expression pattern: regular expression is too complex} {REGEXP REG_ETOOBIG {regular expression is too complex}}
