package table

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
)

// meter fails once more than [MaxXMLPiece] bytes have been read since it was last reset.
type meter struct {
	*bufio.Reader
	read int
}

func (m *meter) ReadByte() (byte, error) {
	if m.read++; m.read > MaxXMLPiece {
		return 0, overLimit("table.too_long", MaxXMLPiece>>10)
	}
	return m.Reader.ReadByte()
}

// ScanXML counts the elements of a document in little memory. It fails if the document breaks off,
// or has a shape that would make a decoder use much memory.
func ScanXML(r io.Reader) (elements int, err error) {
	source := &meter{Reader: bufio.NewReader(r)}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(string, io.Reader) (io.Reader, error) { return source, nil }
	depth, cellDepth, values := 0, 0, 0
	for {
		if cellDepth == 0 {
			source.read = 0
		}
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) && depth == 0 {
			return elements, nil
		}
		if tooLong, ok := errors.AsType[*Error](err); ok {
			return 0, tooLong
		} else if err != nil {
			return 0, &Error{Key: "table.damaged"}
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements, depth = elements+1, depth+1
			switch name := token.Name.Local; {
			case name == "row":
				values = 0
			case cellDepth == 0 && (name == "c" || name == "si"):
				cellDepth = depth
			case cellDepth > 0 && (name == "v" || name == "is"):
				values++
			}
		case xml.EndElement:
			if depth--; depth < cellDepth {
				cellDepth = 0
			}
		}
		if depth > MaxXMLDepth {
			return 0, overLimit("table.too_deep", MaxXMLDepth)
		}
		if values > MaxColumns {
			return 0, overLimit("table.too_many_columns", MaxColumns)
		}
	}
}
