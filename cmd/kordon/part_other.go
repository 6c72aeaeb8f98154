//go:build !unix

package main

// hold has nothing to do: Windows removes no file that a process has open.
func hold(string, bool) (release func(), held bool) { return func() {}, true }
