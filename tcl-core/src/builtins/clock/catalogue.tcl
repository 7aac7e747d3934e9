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
        lookup {
            lassign $args locale key
            ::msgcat::mcpackagelocale set $locale
            if {[::msgcat::mcexists $key]} {
                list [::msgcat::mc $key]
            }
        }
    }
} ::tcl::clock
