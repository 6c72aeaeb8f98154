//go:build linux

package main

import (
	"database/sql"
	"io"
	"log"
	"net/http"
	"sync"
	"testing"

	"github.com/gin-gonic/gin"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// startBaseline starts the least that could do the job, as a process of its own like a node.
func startBaseline(b *testing.B, at store.Location) process {
	address := testkit.FreeAddress(b)
	if at.URL != "" {
		return startAs(b, "baseline", address, address, "pgx", at.URL)
	}
	return startAs(b, "baseline", address, address, "sqlite",
		"file:"+at.Dir+"/bare.db?_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)")
}

func serveBaseline(address, driver, source string) {
	db, err := sql.Open(driver, source)
	if err == nil {
		connections := map[string]int{"sqlite": 1, "pgx": 10}[driver]
		db.SetMaxOpenConns(connections)
		db.SetMaxIdleConns(connections)
		_, err = db.Exec(`CREATE TABLE bare (body TEXT)`)
	}
	if err != nil {
		log.Fatal(err)
	}
	insert, err := db.Prepare(`INSERT INTO bare VALUES ($1)`) //nolint:sqlclosecheck // It lasts as long as the process.
	if err != nil {
		log.Fatal(err)
	}
	r := gin.New()
	r.POST("/api/v1/commands/:name", func(c *gin.Context) {
		body, _ := io.ReadAll(c.Request.Body)
		if _, err := insert.Exec(string(body)); err != nil {
			log.Fatal(err)
		}
		c.JSON(http.StatusOK, gin.H{"ok": true})
	})
	bareBroadcast(r)
	log.Fatal(r.Run(address))
}

// bareBroadcast sends what is posted to /events to everybody who reads /events.
func bareBroadcast(r *gin.Engine) {
	var readers sync.Map
	r.GET("/events", func(c *gin.Context) {
		events := make(chan []byte, 4)
		events <- []byte("event: head\ndata: {}\n\n")
		readers.Store(events, nil)
		c.Header("Content-Type", "text/event-stream")
		for event := range events {
			_, _ = c.Writer.Write(event)
			c.Writer.Flush()
		}
	})
	r.POST("/events", func(c *gin.Context) {
		event, _ := io.ReadAll(c.Request.Body)
		for events := range readers.Range {
			events.(chan []byte) <- event
		}
	})
}
