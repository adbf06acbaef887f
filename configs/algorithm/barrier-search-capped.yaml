# Barrier-Search with max_calls at a tenth of the calls that Fast makes at the same point, under the same protocol.
name: barrier-search-capped
variant_of: barrier-search
fast_calls_divisor: 10
epsilon: null
effort: 0.2  # under a cap the walks run in Python, and more effort would only spend more of the cap
style: {label: "Barrier-Search, capped", colour: "#000000", marker: "x"}
