name: exact
small_only: true
style: {label: Exact, colour: "#555555", marker: "_"}
