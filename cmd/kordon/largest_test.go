//go:build linux

package main

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"kordon/gateway/store"
	"kordon/gateway/testkit"
)

// The largest command replaces a full timetable by another, and so four days of its trains.
func TestAReportGoesThroughDuringTheLargestCommand(t *testing.T) {
	testkit.EachStore(t, func(t *testing.T, at store.Location) {
		s := newService(t, at, "stationmaster@zahony", "stationmaster@chop", "dispatcher@solovka", "dispatcher@batyovo")
		busy, other := s.start(), s.start()
		for _, post := range []string{"dispatcher@solovka", "dispatcher@batyovo"} {
			s.do(order{as: post, command: "duty.take", key: "duty", with: testkit.With{}})
		}
		run := lanes[3].run(90001, time.Now())
		for _, step := range run[:arriveStep] {
			s.do(step)
		}
		s.do(s.fullTimetable(10000))
		approval := s.fullTimetable(20000)

		approved := make(chan struct{})
		go func() {
			defer close(approved)
			if status, answer := s.try(busy.url, approval); status != http.StatusOK {
				t.Errorf("the approval got %d %s", status, answer)
			}
		}()
		s.awaitLock(other.url, approved)
		if status, answer := s.try(other.url, run[arriveStep]); status != http.StatusOK {
			t.Errorf("the arrival got %d %s", status, answer)
		}
		<-approved
	})
}

// fullTimetable submits 2,000 daily trains in place of all that there are, and returns the approval.
func (s *service) fullTimetable(firstNumber int) order {
	var schedules []testkit.With
	for i := range 2000 {
		schedules = append(schedules, testkit.With{
			"train": fmt.Sprint(firstNumber + i), "kind": "freight", "gauge": 1435, "from": "zahony", "to": "chop",
			"departs": "23:59", "valid_from": "2020-01-01",
		})
	}
	key := fmt.Sprint(firstNumber)
	seq := s.do(order{"stationmaster@zahony", "timetable.draft", "draft " + key, testkit.With{"lines": schedules, "whole": true}})
	revision := testkit.With{"revision": fmt.Sprint("e", seq)}
	s.do(order{"stationmaster@zahony", "timetable.submit", "submit " + key, revision})
	return order{"stationmaster@chop", "timetable.approve", "approve " + key, revision}
}

// awaitLock returns once a node has to wait for the journal, or when it is too late to see that. It
// repeats a command that was given before, which takes the lock and writes nothing.
func (s *service) awaitLock(url string, tooLate <-chan struct{}) {
	answered := make(chan struct{}, 1)
	for {
		go func() {
			s.try(url, order{as: "dispatcher@solovka", command: "duty.take", key: "duty", with: testkit.With{}})
			answered <- struct{}{}
		}()
		select {
		case <-tooLate:
			return
		case <-time.After(100 * time.Millisecond):
		}
		if len(answered) == 0 {
			return
		}
		<-answered
	}
}
