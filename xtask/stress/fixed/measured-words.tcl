# Each frame of a failing trace measured the whole of a long word.
#: memory 4194304
#: call work 300000
catch {proc ::p args {catch {trace add execution ::p {enter leave enterstep leavestep} ::p}}}
#: call work 300000
catch {apply {{} {foreach x [lrepeat 41945 1183] { ::p [lrepeat 83888 [string repeat a 20972]]}}}}
