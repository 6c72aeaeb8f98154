package record

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"kordon/border/network"
	"kordon/gauge"
)

type sample struct {
	Train   string          `json:"train" kind:"train"`
	Gauge   gauge.Gauge     `json:"gauge,omitempty"`
	Note    string          `json:"note,omitempty" kind:"note" max:"5"`
	Name    string          `json:"name,omitempty"`
	Day     string          `json:"day,omitempty" kind:"date"`
	Count   int             `json:"count,omitempty" min:"1" max:"9"`
	Rate    decimal.Decimal `json:"rate,omitzero" decimals:"2"`
	When    time.Time       `json:"when,omitzero"`
	Choices []string        `json:"choices,omitempty" of:"a b" items:"2"`
}

var sampleCommand = Declare("sample", Who{Dispatcher}, func(*Tx, sample) (Made, error) { return Made{}, nil })

func TestInputIsRefusedByFieldAndCause(t *testing.T) {
	for input, want := range map[string]string{
		`[]`:                                                 " invalid.not_json",
		`{"train":"1"} x`:                                    " invalid.not_json",
		`{}`:                                                 "train invalid.required",
		`{"train":"  "}`:                                     "train invalid.required",
		`{"train":45210}`:                                    "train invalid.malformed",
		`{"train":"<b>"}`:                                    "train invalid.malformed",
		`{"train":"1","Train":"2"}`:                          " invalid.unknown_field",
		`{"train":"1","gauge":1524}`:                         "gauge invalid.choice",
		`{"train":"1","gauge":"1520"}`:                       "gauge invalid.malformed",
		`{"train":"1","note":"їїїїїї"}`:                      "note invalid.too_long",
		`{"train":"1","name":"a\u0000"}`:                     "name invalid.control",
		`{"train":"1","name":"a\u202eb"}`:                    "name invalid.control",
		`{"train":"1","day":"2027-02-30"}`:                   "day invalid.malformed",
		`{"train":"1","count":0}`:                            "count invalid.range",
		`{"train":"1","count":1.5}`:                          "count invalid.malformed",
		`{"train":"1","rate":4.5}`:                           "rate invalid.malformed",
		`{"train":"1","rate":"1e3"}`:                         "rate invalid.malformed",
		`{"train":"1","rate":"-1"}`:                          "rate invalid.range",
		`{"train":"1","rate":"1.005"}`:                       "rate invalid.decimals",
		`{"train":"1","when":"2027-01-11"}`:                  "when invalid.malformed",
		`{"train":"1","choices":["a","c"]}`:                  "choices invalid.choice",
		`{"train":"1","choices":"a"}`:                        "choices invalid.list",
		`{"train":"1","heard":{"place":"x"}}`:                "heard.name invalid.required",
		`{"train":"1","occurred_at":"2027-01-11T10:00:00Z"}`: "paper invalid.needs_paper",
	} {
		_, err := sampleCommand.Parse(Dispatcher, []byte(input))
		if r, ok := errors.AsType[*Refusal](err); !ok || r.Rule != CodeInvalid || r.Field+" "+r.Key != want {
			t.Errorf("%s: got %v, want %s", input, err, want)
		}
	}
}

func TestTwoSpellingsOfOneInputAreTheSame(t *testing.T) {
	var got []string
	for _, input := range []string{
		`{"train":"45210","name":"Győző 🚂","when":"2027-01-11T09:00:00Z","count":3,"note":"a\nb"}`,
		`{"note":" a\r\nb","count":3.0,"when":"2027-01-11T11:00:00+02:00","name":" Gyo\u030bzo\u030b\t🚂","train":"45\u00a0210 ","day":null}`,
	} {
		call, err := sampleCommand.Parse(Dispatcher, []byte(input))
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, string(call.Input))
	}
	if got[0] != got[1] {
		t.Error(strings.Join(got, "\n"))
	}
}

// broken is a store whose disk has failed.
type broken struct{ Source }

func (broken) Get(string, string) (Row, bool, error) { return Row{}, false, errors.ErrUnsupported }

func TestAFailedReadIsNoAnswer(t *testing.T) {
	tracks := Table[string]{Name: "tracks"}
	call, err := Declare("enter", Who{Clerk}, func(tx *Tx, _ struct{}) (Made, error) {
		if _, taken := tracks.Get(tx, "1"); taken {
			return Made{}, Refuse("line.occupied", "", nil)
		}
		return Made{}, nil
	}).Parse(Clerk, nil)
	if err != nil {
		t.Fatal(err)
	}
	net, err := network.Builtin(network.Default)
	if err != nil {
		t.Fatal(err)
	}
	tx := NewTx(broken{}, net, Actor{Role: Clerk, At: "MAV"}, 1, time.Now())
	tx.Rules.Audit = func(*Tx) error { return nil }
	if result, err := call.Run(tx); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("an unreadable track passed for free: %s, %v", result, err)
	}
}

func FuzzInput(f *testing.F) {
	f.Add(`{"train":"1","rate":"1.5","choices":["a"],"heard":{"place":"x","name":"y","via":"phone"}}`)
	f.Fuzz(func(t *testing.T, input string) {
		call, err := sampleCommand.Parse(Dispatcher, []byte(input))
		if err != nil {
			if RuleOf(err) != CodeInvalid {
				t.Fatalf("no refusal: %v", err)
			}
			return
		}
		if again, err := sampleCommand.Parse(Dispatcher, call.Input); err != nil || string(again.Input) != string(call.Input) {
			t.Fatalf("%s became %s, %v", call.Input, again.Input, err)
		}
	})
}
