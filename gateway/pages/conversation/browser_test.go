package conversation_test

import (
	"testing"

	"github.com/go-rod/rod/lib/proto"

	"kordon/gateway/testkit"
	"kordon/gateway/testkit/site"
)

func TestADriversButtonFailsPlainlyOfflineAndThenReachesTheBoard(t *testing.T) {
	s, _ := talkSite(t)
	depart(s)
	browser := site.Browser(t)
	phone := s.Window(t, browser, driver, "/trip?lang=en").See("Expected arrival: Loop 3").See("41")
	signal := func(on bool) {
		testkit.Must(t, proto.NetworkEnable{}.Call(phone))
		testkit.Must(t, proto.NetworkEmulateNetworkConditions{Offline: !on, DownloadThroughput: -1, UploadThroughput: -1}.Call(phone))
	}
	signal(false)
	phone.Press("Stopped at km").Fill("km", "1,2").Press("Send").See("NOT SENT")

	signal(true)
	s.Do(loop3, "talk.say", with{"driver": driver, "phrase": "where_are_you", "train": "2405"})
	phone.See("where are you?").See("NOT SENT") // The page has caught up, and still owns up.
	phone.Press("Send").See("has STOPPED at km 1.2").Until(`() => !document.querySelector(".unsent, #calls details[open]")`)

	s.Window(t, browser, zahony, "/board?lang=en").See("has STOPPED at km 1.2").Press("Do not move")
	phone.See("Do not move, and wait for instructions.")
}

func TestAQuestionIsFoundByTypingAndAsked(t *testing.T) {
	s, _ := talkSite(t)
	w := s.Window(t, site.Browser(t), zahony, "/talk?to=loop3&lang=en").See("How many wagons")
	w.MustElement("[name=q]").MustInput("2405 mozdony")
	w.Until(`() => !document.body.innerText.includes("How many wagons")`)
	w.Press("When will there be a locomotive for train 2405?").Send().See("no answer yet: Loop 3")
}
