package record

import "slices"

// Role is what a person does. It decides which commands he may give and what he may read.
type Role string

// The roles. The first three belong to a place, an operator to an undertaking, the others to a railway.
const (
	Dispatcher    Role = "dispatcher"
	Stationmaster Role = "stationmaster"
	Customs       Role = "customs"
	Traction      Role = "traction"
	Clerk         Role = "clerk"
	Driver        Role = "driver"
	Auditor       Role = "auditor"
	Admin         Role = "admin"
	Controller    Role = "controller"
	Operator      Role = "operator"
	System        Role = "system" // Another program.
)

// Who is a set of roles.
type Who []Role

// Has reports whether r is one of the roles.
func (w Who) Has(r Role) bool { return slices.Contains(w, r) }

// Admit reports whether a role may read what these roles do. Auditors and admins read everything,
// and controllers and programs all that a stationmaster may.
func (w Who) Admit(r Role) bool {
	return r.Oversees() || w.Has(r) || r.Manages() && w.Has(Stationmaster)
}

// Everyone lists every role.
var Everyone = Who{Dispatcher, Stationmaster, Customs, Traction, Clerk, Driver, Auditor, Admin, Controller, Operator, System}

// AtPlace reports whether the role's post is a place rather than a railway.
func (r Role) AtPlace() bool { return r == Dispatcher || r == Stationmaster || r == Customs }

// Oversees reports whether the role reads everything.
func (r Role) Oversees() bool { return r == Auditor || r == Admin }

// Manages reports whether the role acts for all the places of its railway, and reads what a stationmaster does.
func (r Role) Manages() bool { return r == Controller || r == System }

// Surveys reports whether the role may look at the traffic of any place.
func (r Role) Surveys() bool { return r.Oversees() || r.Manages() }

// Phrase gives the role's name in the catalogue.
func (r Role) Phrase() (string, Facts) { return "role." + string(r), nil }

// Actor is a signed-in person at his post.
type Actor struct {
	User string `json:"user"` // The account's name, which never changes.
	Name string `json:"name"` // The name that messages and papers show.
	Role Role   `json:"role"`
	At   string `json:"at"` // A place, a railway or an undertaking, as the role has it.
}

// Duty says who is the dispatcher on duty at a place.
type Duty struct {
	Place string `json:"place"`
	User  string `json:"user,omitempty"`
	Name  string `json:"name"`
	Since Stamp  `json:"since"`
}

// Duties holds each place's duty under the place's id.
var Duties = Table[Duty]{Name: "duties", Readers: Who{Dispatcher, Stationmaster, Customs, Traction, Clerk}}
