# Appended to a measured program: reports the peak resident memory where the system tells it.
if {![catch {open /proc/self/status} statusChannel]} {
    puts stderr [read $statusChannel]
}
