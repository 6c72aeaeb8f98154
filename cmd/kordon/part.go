package main

import (
	"os"
	"path/filepath"
	"regexp"
)

// partName is how a file is called until it is whole. No other program's is called so.
var partName = regexp.MustCompile(`\.kordon-\d+\.part$`)

// createPart makes the file that will become name, and holds it against [clearParts] until release.
func createPart(name string) (part *os.File, release func(), err error) {
	for {
		if part, err = os.CreateTemp(filepath.Dir(name), filepath.Base(name)+".kordon-*.part"); err != nil {
			return nil, nil, err
		}
		release, _ = hold(part.Name(), true) // Where nothing can be held, nothing is cleared either.
		if _, err := os.Lstat(part.Name()); !os.IsNotExist(err) {
			return part, release, nil
		}
		release() // It was cleared away before it was held.
		_ = part.Close()
	}
}

// clearParts removes what killed jobs have left in a folder, under whichever name: backups are
// named by their date. It leaves what it cannot remove.
func clearParts(folder string) {
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		if name := filepath.Join(folder, file.Name()); file.Type().IsRegular() && partName.MatchString(name) {
			release, abandoned := hold(name, false)
			if abandoned {
				_ = os.Remove(name)
			}
			release()
		}
	}
}
