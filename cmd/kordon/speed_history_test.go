//go:build linux

package main

import (
	"cmp"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"flag"
	"os"
	"sync"
	"testing"
	"time"

	"kordon/gateway/desk"
	"kordon/gateway/replay"
	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

var (
	longEntries = flag.Int("entries", 1_000_000, "length of the long journal; a million take some GB and minutes")
	longStore   = flag.String("long-store", "", "`folder` that keeps the long journal from one run to the next")
)

// workDays fills a store with days of 1,000 commands each, the last of them yesterday.
func workDays(b *testing.B, dir string, entries int) {
	st := testkit.OpenStore(b, store.Location{Dir: dir, Scratch: true})
	defer st.Close()
	if head, err := st.Head(b.Context()); err != nil || head.Seq > 0 {
		return
	}
	now := time.Now().AddDate(0, 0, -entries/1000-1)
	d, err := desk.Open(b.Context(), desk.Config{Store: st, Clock: func() time.Time { return now }})
	testkit.Must(b, err)
	submit := func(o order) {
		actor, _ := replay.Step{As: o.as}.Actor(d.Network()) // A bad one is refused below.
		input, _ := json.Marshal(o.with)
		if outcome, err := d.Submit(b.Context(), desk.Request{Actor: actor, Command: o.command, Input: input, Key: o.key}); !outcome.OK {
			b.Error(o.key, outcome.Rule, err)
		}
	}
	for _, post := range dispatchers {
		submit(order{as: post, command: "duty.take"})
	}
	for day := 0; day < entries/1000 && !b.Failed(); day++ {
		var all sync.WaitGroup
		for i, l := range lanes {
			all.Go(func() {
				for run := range 1000 / runSteps / len(lanes) {
					for _, o := range l.run(1+run*len(lanes)+i, now) {
						submit(o)
					}
				}
			})
		}
		all.Wait()
		now = now.AddDate(0, 0, 1)
	}
}

// aged is a service with some history, and how it has fared.
type aged struct {
	*service
	node                    process
	number                  int
	starts, commands, pages samples
}

func longHistory(b *testing.B) {
	var pair [2]*aged
	for i, dir := range []string{cmp.Or(*longStore, b.TempDir()), b.TempDir()} {
		workDays(b, dir, []int{*longEntries, 1000}[i])
		s := newService(b, store.Location{Dir: dir}, dispatchers...)
		head, err := s.store.Head(b.Context())
		testkit.Must(b, err)
		pair[i] = &aged{service: s, node: s.start(), number: int(head.Seq)}
	}
	long, short := pair[0], pair[1]
	for range 21 {
		for _, a := range pair {
			a.node.Stop(os.Interrupt)
			a.starts.time(a.node.Start)
		}
	}
	for range 100 {
		long.runTrain()
		short.runTrain()
	}
	judge(b, "command", long.commands.percentile(50), short.commands.percentile(50), "≤ 1.2")
	judge(b, "board", long.pages.percentile(50), short.pages.percentile(50), "≤ 1.2")
	judge(b, "start-up", long.starts.percentile(50), short.starts.percentile(50), "≤ 1.2")
	judge(b, "MiB", long.node.peakMiB(b), short.node.peakMiB(b), "≤ 1.2")

	var verifying, reading samples
	readAndHash(b, long.store.DB()) // Neither shall find the disk's cache cold.
	reading.time(func() { readAndHash(b, long.store.DB()) })
	verifying.time(func() { testkit.Must(b, long.store.Verify(b.Context(), nil)) })
	judge(b, "verify", verifying[0].Round(time.Millisecond), reading[0].Round(time.Millisecond), "≤ 5")
}

func (a *aged) runTrain() {
	a.number++
	for _, o := range lanes[0].run(a.number, time.Now()) {
		a.commands.time(func() { a.must(a.node.url, o) })
		a.pages.time(func() { a.page(a.node.url, o.as) })
	}
}

// readAndHash reads what verify reads, in whatever order is quickest.
func readAndHash(b *testing.B, db *sql.DB) {
	sum := sha256.New()
	for _, table := range []string{"journal", "records", "tags", "files"} {
		func() {
			rows, err := db.Query(`SELECT * FROM ` + table)
			testkit.Must(b, err)
			defer rows.Close()
			columns, err := rows.Columns()
			testkit.Must(b, err)
			into := make([]any, len(columns))
			for i := range into {
				into[i] = new(sql.RawBytes)
			}
			for rows.Next() && rows.Scan(into...) == nil {
				for _, column := range into {
					sum.Write(*column.(*sql.RawBytes))
				}
			}
			testkit.Must(b, rows.Err())
		}()
	}
}
