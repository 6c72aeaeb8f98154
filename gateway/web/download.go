package web

import (
	"io"
	"mime"
	"net/http"
	"strings"
	"unicode"

	"github.com/gin-gonic/gin"
)

// Content types of papers.
const (
	PDF  = "application/pdf"
	XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	CSV  = "text/csv; charset=utf-8"
)

// Download sends what write writes as a file. A PDF opens in the browser, ready to print; anything
// else is saved. Nothing is sent before the first byte, so an early error can still be answered.
func Download(c *gin.Context, filename, contentType string, write func(io.Writer) error) error {
	w := &download{c: c, filename: filename, contentType: contentType}
	if err := write(w); err != nil {
		return err
	}
	_, err := w.Write(nil)
	return err
}

type download struct {
	c                     *gin.Context
	filename, contentType string
}

func (d *download) Write(p []byte) (int, error) {
	if !d.c.Writer.Written() {
		disposition, policy := "attachment", "sandbox; default-src 'none'"
		if d.contentType == PDF {
			disposition, policy = "inline", "frame-ancestors 'none'" // A stricter one disables the browser's viewer.
		}
		d.c.Header("Content-Type", d.contentType)
		d.c.Header("Content-Security-Policy", policy)
		d.c.Header("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": safeName(d.filename)}))
		d.c.Status(http.StatusOK)
	}
	return d.c.Writer.Write(p)
}

// safeName keeps what every file system takes, and the end of a long name, where its extension is.
func safeName(name string) string {
	const most = 100
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '.' || r == '_' {
			return r
		}
		return '-'
	}, name))
	return strings.TrimLeft(string(runes[max(0, len(runes)-most):]), ".-")
}

// SendFile is [Download] for a file that is at hand.
func SendFile(c *gin.Context, filename, contentType string, file []byte) error {
	return Download(c, filename, contentType, func(w io.Writer) error {
		_, err := w.Write(file)
		return err
	})
}

// SendPDF lays a paper out and sends it. Its name has no extension.
func SendPDF(c *gin.Context, name string, layOut func() ([]byte, error)) error {
	file, err := layOut()
	if err != nil {
		return err
	}
	return SendFile(c, name+".pdf", PDF, file)
}
