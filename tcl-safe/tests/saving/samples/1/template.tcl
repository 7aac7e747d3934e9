# The template of changes.state.
proc greet {name} {return "hello $name"}
proc obsolete {} {}
array set rates {low 1 high 9}
set sizes [list 38 [list 40 42] [expr {0.5}]]
namespace eval scratch {}
oo::class create Shape {method area {} {return 0}}
Shape create unit
interp alias {} hi {} greet
