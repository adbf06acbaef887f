name: stochastic-greedy
epsilon: null
protocol_fields: [baseline_epsilon]
on_request: true  # `barrier run` has it, but the workflow leaves it out
style: {label: Stochastic Greedy, colour: "#44AA99", marker: "<"}
