# Operators that wait for their operands take several times the memory of other text.
#: memory 524288
#: call work 600000
expr [string repeat - 9000]1
#: call work 600000
expr [string repeat ( 9000]1
