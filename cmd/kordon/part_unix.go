//go:build unix

package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// hold locks a file until release, or until the process ends in whatever way.
func hold(name string, wait bool) (release func(), held bool) {
	file, err := os.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return func() {}, false
	}
	how := unix.LOCK_EX
	if !wait {
		how |= unix.LOCK_NB
	}
	return func() { _ = file.Close() }, unix.Flock(int(file.Fd()), how) == nil
}
