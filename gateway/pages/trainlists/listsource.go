package trainlists

import (
	"strings"

	"kordon/gateway/pages/preview"
	"kordon/gauge"
	"kordon/gauge/table"
)

// This file is where the editor's list comes from. A file or a pasted table stays on the page, with
// the account of how it was read, until the list is edited: reading it again would undo that.

// load reads the list from the form's file if that is what the user means, and else from its text.
func (e *listEditor) load(step string) error {
	text := strings.ReplaceAll(e.view.Text, "\r\n", "\n")
	blank := strings.TrimSpace(text) == ""
	if e.source.Given() {
		list, err := readList(e.source)
		asked := e.source.Fresh || e.source.Rechosen || step == "read" || err != nil && blank && !e.wagonIsTyped()
		switch {
		case asked && err != nil:
			return err // The text stays.
		case asked:
			e.list, e.view.Text, e.view.Replaces = list, list.CSV(), 0
			return nil
		case err != nil:
			e.view.Notice = e.Printer.T("list.page.file_dropped", "name", e.source.Name)
		case list.CSV() == text:
			e.list = list
			return nil
		}
	}
	if e.source.Paste(text); blank {
		return nil
	}
	var err error
	if e.list, err = readList(e.source); err == nil && e.list.CSV() == text {
		e.source = &preview.File{} // The editor wrote it itself.
	}
	return err
}

func readList(source *preview.File) (list gauge.List, err error) {
	err = source.Read(func(data []byte, choices table.Choices) (reading *table.Reading, err error) {
		list, reading, err = gauge.ReadAs(data, choices)
		return reading, err
	})
	return list, err
}

// change puts an edited list in the place of what was read.
func (e *listEditor) change(list gauge.List) {
	if e.list, e.view.Text, e.source = list, list.CSV(), new(preview.File); len(list.Wagons) == 0 {
		e.view.Text = ""
	}
}
