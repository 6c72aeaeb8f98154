package site

import (
	"bytes"
	"errors"
	"mime/multipart"
	"net/http"

	"kordon/gateway/testkit"
)

// Upload sends a form with a named file in its field "file". The other fields are pairs of name and value.
func (v *Visitor) Upload(path, name, file string, fields ...string) Answer {
	t := v.site.t
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(fields); i += 2 {
		testkit.Must(t, form.WriteField(fields[i], fields[i+1]))
	}
	part, err := form.CreateFormFile("file", name)
	testkit.Must(t, err)
	_, err = part.Write([]byte(file))
	testkit.Must(t, errors.Join(err, form.Close()))
	return v.Send(http.MethodPost, path, &body, "Content-Type", form.FormDataContentType())
}
