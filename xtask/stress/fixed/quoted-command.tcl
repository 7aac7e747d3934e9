# The trace of an error prints the words of a command that was a list.
#: memory 524288
#: call work 300000
eval [list llength [string repeat \{ 174763]]
