# A message that quotes a huge word has to fit the limit before it is written.
#: memory 1000000
#: call work 1000000
array set a {}
array anymore a [string repeat x 900000]
#: call work 1000000
namespace import [string repeat x 900000]
#: call work 1000000
gets [string repeat x 900000]
#: call work 1000000
[string repeat x 900000]
#: call work 1000000
error [string repeat x 900000]
