package border

import (
	"time"

	"kordon/border/network"
	"kordon/border/record"
	"kordon/gauge"
)

// Particulars are the typed fields of a message or of an order's item. Both railways read the same
// ones, each in its own language; a form uses those that it needs.
type Particulars struct {
	Train        string            `json:"train,omitempty"`
	Gauge        gauge.Gauge       `json:"gauge,omitempty"`
	Section      string            `json:"section,omitempty"`
	From         string            `json:"from,omitempty"`
	To           string            `json:"to,omitempty"`
	Places       []string          `json:"places,omitempty"`
	Time         time.Time         `json:"time,omitzero"`
	Until        time.Time         `json:"until,omitzero"`
	Km           *float64          `json:"km,omitempty"`
	ToKm         *float64          `json:"to_km,omitempty"`
	Speed        float64           `json:"speed_kmh,omitempty"`
	Track        string            `json:"track,omitempty"`
	Minutes      int               `json:"minutes,omitempty"`
	Number       string            `json:"number,omitempty"` // Of an order or a locomotive; a train's former one.
	Person       string            `json:"person,omitempty"`
	Reason       Reason            `json:"reason,omitempty"`
	Precautions  []Reason          `json:"precautions,omitempty"`
	LastSent     string            `json:"last_sent,omitempty"`
	LastReceived string            `json:"last_received,omitempty"`
	Token        string            `json:"token,omitempty"`
	Slots        map[string]string `json:"slots,omitempty"` // Further fields, shown as they are.
}

// Facts returns the fields as the catalogue's texts name them.
func (p Particulars) Facts(net *network.Network) record.Facts {
	facts := record.Facts{
		"train": p.Train, "gauge": record.Figure(p.Gauge), "one_gauge": len(net.Gauges()) == 1,
		"section": net.NameOf(p.Section), "from": net.NameOf(p.From), "to": net.NameOf(p.To), "places": net.NamesOf(p.Places),
		"time": p.Time, "clock": record.TimeOfDay(p.Time), "until": p.Until,
		"km": p.Km, "to_km": p.ToKm, "chainage": chainage(p.Km), "to_chainage": chainage(p.ToKm),
		"speed": record.Figure(p.Speed), "track": p.Track, "minutes": p.Minutes, "number": p.Number, "person": p.Person,
		"reason": p.Reason, "precautions": p.Precautions, "last_sent": p.LastSent, "last_received": p.LastReceived,
	}
	if p.Token != "" {
		facts["token"] = TokenName(net, p.Token)
	}
	for name, value := range p.Slots {
		facts[name] = value
	}
	return facts
}

func chainage(km *float64) string {
	if km == nil {
		return ""
	}
	return network.Chainage(*km)
}
