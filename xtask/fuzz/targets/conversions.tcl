# Any words give a result or an error, and what is encoded decodes to the same bytes.

proc check {first args} {
    catch {format $first {*}$args}
    catch {scan $first {*}$args}
    catch {binary format $first {*}$args}
    catch {binary scan $first {*}$args}
    set bytes [binary format a* $first]
    foreach encoding {base64 hex uuencode} {
        catch {binary encode $encoding $first {*}$args}
        catch {binary decode $encoding $first {*}$args}
        if {[binary decode $encoding [binary encode $encoding $bytes]] ne $bytes} {
            error "$encoding does not read back"
        }
    }
}
