// Package simulation has only tests. They play seeded shifts on every built-in network, and an
// oracle judges each permission that Kordon gives.
//
// The oracle is the test files of package simulation. It imports nothing of Kordon and reads no
// stored record: it draws its own picture of the line from the commands and their outcomes, as
// somebody listening to the dispatchers' telephone would. The players are the test files of package
// simulation_test.
//
//	go test ./border/simulation                                  # a few shifts on each network
//	go test ./border/simulation -commands 1000000 -timeout 0     # any number of commands
//	go test ./border/simulation -run Shifts/line-98 -seed 17 -v  # one shift, step by step
//	go test ./border/simulation -fuzz Shift
package simulation
