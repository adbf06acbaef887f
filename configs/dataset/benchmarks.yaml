# One case of the public benchmarks. The benchmark's section `public` goes through them all; no experiment uses them.
name: benchmarks
seed: 0
max_elements: null
family: p-median # p-median, knapsacks, cover or entropy
file: pmed5.txt # in the folder benchmarks/
case: null # knapsacks: which problem of the file, from 0
