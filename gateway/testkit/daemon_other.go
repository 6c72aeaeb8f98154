//go:build !linux

package testkit

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
	"testing"
)

func tieToTest(*exec.Cmd, os.Signal) {}

func pause(*os.Process, bool) error { return errors.ErrUnsupported }

func unprivileged(t testing.TB, _ string) *syscall.SysProcAttr {
	t.Skip("the tests start PostgreSQL only on Linux")
	return nil
}
