package testkit

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"
)

// ports has those that were given out. Their servers may be down, or not up yet.
var ports sync.Map

// FreeAddress returns a loopback address that nothing listens on. Its port is below those that the
// system hands out, so that no connection takes it while its server is down.
func FreeAddress(t testing.TB) string {
	t.Helper()
	var err error
	for range 100 {
		port := 12000 + rand.IntN(20000)
		if _, given := ports.LoadOrStore(port, true); given {
			continue
		}
		var listener net.Listener
		if listener, err = net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			Must(t, listener.Close())
			return listener.Addr().String()
		}
	}
	t.Fatal(err)
	return ""
}

// Eventually waits for a condition. The limit is only there to end a test that has failed.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(time.Millisecond + time.Since(start)/50) {
		if time.Since(start) > time.Minute {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// Daemon is a server process that a test may kill and start again. It ends with the test.
type Daemon struct {
	t       testing.TB
	command func() *exec.Cmd
	ready   func() bool
	quit    os.Signal
	running *exec.Cmd
	ended   chan struct{}
	output  lockedBuffer
}

// StartDaemon starts a process and waits until it is ready. The signal quit must end it at once.
func StartDaemon(t testing.TB, command func() *exec.Cmd, ready func() bool, quit os.Signal) *Daemon {
	t.Helper()
	d := &Daemon{t: t, command: command, ready: ready, quit: quit}
	t.Cleanup(func() {
		d.Kill()
		if output := d.Output(); t.Failed() {
			t.Logf("%s said:\n%s", command().Path, output[max(0, len(output)-3000):])
		}
	})
	d.Start()
	return d
}

// Start starts the process again.
func (d *Daemon) Start() {
	d.t.Helper()
	cmd, ended := d.command(), make(chan struct{})
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &d.output, &d.output, time.Second
	tieToTest(cmd, d.quit)
	Must(d.t, cmd.Start())
	d.running, d.ended = cmd, ended
	go func() {
		_ = cmd.Wait() // Most of them are killed.
		close(ended)
	}()
	Eventually(d.t, cmd.Path+" is ready", func() bool {
		select {
		case <-ended:
			d.t.Fatalf("%s ended: %s", cmd.Path, cmd.ProcessState)
		default:
		}
		return d.ready()
	})
}

// Kill ends the process with no chance to tidy up.
func (d *Daemon) Kill() { d.Stop(d.quit) }

// Stop sends a signal and waits for the process to end.
func (d *Daemon) Stop(signal os.Signal) *os.ProcessState {
	if d.running == nil {
		return nil
	}
	_ = d.running.Process.Signal(signal) // It may have ended already.
	d.Thaw()
	<-d.ended
	return d.running.ProcessState
}

// AwaitEnd waits until the process ends by itself, and returns its exit status.
func (d *Daemon) AwaitEnd() int {
	d.t.Helper()
	select {
	case <-d.ended:
	case <-time.After(time.Minute):
		d.t.Fatalf("waited in vain until %s ends", d.running.Path)
	}
	return d.running.ProcessState.ExitCode()
}

// Freeze makes the process hang with its connections open.
func (d *Daemon) Freeze() { Must(d.t, pause(d.running.Process, true)) }

// Thaw undoes [Daemon.Freeze].
func (d *Daemon) Thaw() { _ = pause(d.running.Process, false) }

// PID returns the id of the process.
func (d *Daemon) PID() int { return d.running.Process.Pid }

// Output returns all that the process has printed.
func (d *Daemon) Output() string {
	d.output.Lock()
	defer d.output.Unlock()
	return d.output.text.String()
}

// Listening returns a check that something accepts connections at an address.
func Listening(address string) func() bool {
	return func() bool {
		conn, err := net.DialTimeout("tcp", address, time.Second)
		return err == nil && conn.Close() == nil
	}
}

type lockedBuffer struct {
	sync.Mutex
	text bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.text.Write(p)
}
