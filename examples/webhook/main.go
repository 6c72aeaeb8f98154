// Webhook receives Kordon's events, checks their signature, and prints each once.
//
//	WEBHOOK_SECRET=$(kordon webhook add http://127.0.0.1:9000/ --as mav.planner) go run ./examples/webhook
package main

import (
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"sync"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

func main() {
	key, err := standard.NewWebhook(os.Getenv("WEBHOOK_SECRET"))
	if err != nil {
		log.Fatal(err)
	}
	server := http.Server{Addr: "127.0.0.1:9000", Handler: receive(key, os.Stdout), ReadTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}

func receive(key *standard.Webhook, out io.Writer) http.HandlerFunc {
	var seen sync.Map // An event can come twice. A real receiver keeps the ids with its own data.
	return func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 1<<20))
		if err != nil || key.Verify(body, r.Header) != nil {
			http.Error(w, "not signed by Kordon", http.StatusUnauthorized)
			return
		}
		var event struct {
			ID, Type string
			Data     struct{ Train, Place string }
		}
		if err := json.Unmarshal(body, &event); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		} else if _, again := seen.LoadOrStore(event.ID, true); !again {
			fmt.Fprintln(out, event.Type, event.Data.Train, event.Data.Place)
		}
	}
}
