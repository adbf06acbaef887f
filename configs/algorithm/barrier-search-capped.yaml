# Barrier-Search with max_calls at a tenth of the calls that Fast makes at the same point, under the same protocol.
name: barrier-search-capped
variant_of: barrier-search
fast_calls_divisor: 10
epsilon: null
effort: 1.0
style: {label: "Barrier-Search, capped", colour: "#000000", marker: "x"}
