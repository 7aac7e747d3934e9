{operation args} {
    # Reaches the catalogues that msgcat keeps for ::tcl::clock.
    switch -- $operation {
        load {
            # An installed Tcl has catalogues for many locales.
            package require msgcat 1.6
            if {[info exists ::tcl_library] && ![::msgcat::mcpackageconfig isset mcfolder]} {
                ::msgcat::mcpackageconfig set mcfolder [file join $::tcl_library msgs]
            }
        }
        lookup - lend {
            lassign $args locale key
            # msgcat remembers each locale that it is asked for, so a guest's is cut to one that exists.
            while {$operation eq "lend" && $locale ni [::msgcat::mcpackagelocale loaded]} {
                if {[::msgcat::mcpackageconfig isset mcfolder]
                    && [file exists [::msgcat::mcpackageconfig get mcfolder]/$locale.msg]} break
                set locale [join [lrange [split $locale _] 0 end-1] _]
                if {$locale eq ""} return
            }
            ::msgcat::mcpackagelocale set $locale
            if {[::msgcat::mcexists $key]} {
                list [::msgcat::mc $key]
            }
        }
    }
} ::tcl::clock
