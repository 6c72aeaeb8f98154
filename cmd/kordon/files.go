package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"kordon/border/record"
	"kordon/gateway/store"
)

// saying is an error that has a text in the catalogue.
type saying struct{ record.Saying }

func (s saying) Error() string { return fmt.Sprint(s.Key, s.Facts) }

// said makes an error of a text and its facts, given as name, value, name, value.
func said(key string, pairs ...string) error {
	facts := record.Facts{}
	for pair := range slices.Chunk(pairs, 2) {
		facts[pair[0]] = pair[1]
	}
	return saying{record.Saying{Key: key, Facts: facts}}
}

// tell prints a command's result.
func tell(cmd *cobra.Command, key string, facts ...any) {
	fmt.Fprintln(cmd.OutOrStdout(), printer(cmd).T(key, facts...))
}

// group makes a command that only holds others.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	cmd := &cobra.Command{
		Use: use, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(commands...)
	return cmd
}

// readFile gives read the named file, or standard input for "-".
func readFile(cmd *cobra.Command, name string, read func(io.Reader) error) error {
	if name == "-" {
		return read(cmd.InOrStdin())
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return read(file)
}

// createFile makes a file that only its owner can read, or writes to standard output for "-". The
// file gets its name only once it is whole and on disk, and never replaces another.
func createFile(cmd *cobra.Command, name string, write func(io.Writer) error) error {
	if name == "-" {
		return write(cmd.OutOrStdout())
	}
	clearParts(filepath.Dir(name))
	if _, err := os.Lstat(name); err == nil {
		return said("store.file_exists", "name", name)
	}
	part, release, err := createPart(name)
	if err != nil {
		return err
	}
	defer release()
	defer os.Remove(part.Name())
	if err := errors.Join(write(part), part.Sync(), part.Close()); err != nil {
		return err
	}
	if err := os.Rename(part.Name(), name); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(name)); err == nil {
		_ = errors.Join(folder.Sync(), folder.Close()) // Not every system can sync a folder.
	}
	return nil
}

// progress draws a bar on a terminal. Into a log it writes a line every ten seconds.
func progress(cmd *cobra.Command) store.Progress {
	out, told := cmd.ErrOrStderr(), time.Now()
	if file, ok := out.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		return func(done, total int64) {
			if time.Since(told) > 10*time.Second {
				told = time.Now()
				cmd.PrintErrf("%s: %d%%\n", cmd.Name(), 100*done/max(total, 1))
			}
		}
	}
	bar := progressbar.NewOptions64(1000, progressbar.OptionSetWriter(out), progressbar.OptionSetDescription(cmd.Name()),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	return func(done, total int64) { _ = bar.Set64(1000 * done / max(total, 1)) }
}
