package webhook

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"kordon/border/record"
	"kordon/gateway/event"
)

// A redirect is a failure: events go only where the command line said.
var client = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}

// post makes one attempt. Its error has no part of the URL but the host, and nothing that the receiver wrote.
func (t Target) post(ctx context.Context, e event.Event, patience time.Duration) error {
	ctx, cancel := context.WithTimeoutCause(ctx, patience, fmt.Errorf("no answer within %v", patience))
	defer cancel()
	request, err := t.request(ctx, e)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	} else if err != nil {
		return err
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, 4<<10) // So that the connection can serve again.
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("HTTP %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	}
	return nil
}

func (t Target) request(ctx context.Context, e event.Event) (*http.Request, error) {
	body, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	signer, err := standard.NewWebhook(t.secret)
	if err != nil {
		return nil, err
	}
	now := time.Now()
	signature, err := signer.Sign(e.ID, now, body)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, t.url, bytes.NewReader(body))
	if err != nil {
		return nil, errors.New("the URL is not valid")
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Kordon")
	request.Header.Set(standard.HeaderWebhookID, e.ID)
	request.Header.Set(standard.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standard.HeaderWebhookSignature, signature)
	return request, nil
}

// Test sends a signed event that belongs to no entry, once. Its refusal says why that was not taken.
func (ts Targets) Test(ctx context.Context, s Status) error {
	if err := ts.accounts.Note(ctx, "webhook_test", s.Holder, s.logged()); err != nil {
		return err
	}
	id := "test-" + strings.ToLower(rand.Text())
	e := event.Event{ID: id, Type: "webhook.test", At: time.Now().UTC().Truncate(time.Second), Data: struct{}{}}
	if err := s.post(ctx, e, usualPace.Patience); err != nil {
		return record.Refuse("webhook.not_taken", "", record.Facts{"address": s.Address(), "error": err.Error()})
	}
	return nil
}
