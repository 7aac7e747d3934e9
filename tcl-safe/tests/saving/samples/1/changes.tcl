# What changes.state was saved after, in a fork of template.tcl.
rename obsolete {}
namespace delete scratch
set rates(high) 10
unset rates(low)
oo::define Shape method area {} {return 1}
Shape create mine
